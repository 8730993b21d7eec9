package host

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"

	"github.com/lcr-adapter/lcr-adapter/plugin/internal/lcrv1"
	"github.com/lcr-adapter/lcr-adapter/plugin/internal/wire"
)

// stopTimeout is how long a child gets to end by itself before it is killed.
const stopTimeout = 3 * time.Second

// Config says how to start a sidecar.
type Config struct {
	// Binary is the path of the program. The default is lcr-adapter, on the PATH.
	Binary string
	// Flags follow the word "plugin" on its command line, such as --data graph.ttl.
	Flags []string
	// Env holds NAME=value entries to add to this process's environment. A password
	// belongs here, since other users can read a command line.
	Env []string
	// Log receives the child's standard error. If it is nil, the text is dropped.
	Log io.Writer
}

// Launch starts a sidecar and completes the handshake. The context bounds only that:
// the child runs until the client is closed or this process ends.
func Launch(ctx context.Context, config Config) (*Client, error) {
	binary := cmp.Or(config.Binary, "lcr-adapter")
	folder, err := wire.NewSocketFolder()
	if err != nil {
		return nil, fmt.Errorf("launch %s: %w", binary, err)
	}
	processCtx, kill := context.WithCancel(context.Background())
	command := exec.CommandContext(processCtx, binary, append([]string{"plugin"}, config.Flags...)...)
	command.Env = childEnvironment(config.Env, folder)
	log := &childLog{forward: config.Log}
	child := goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  wire.Handshake,
		Plugins:          goplugin.PluginSet{wire.PluginName: &wire.Plugin{}},
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		Cmd:              command,
		SkipHostEnv:      true,
		Stderr:           log,
		Logger:           hclog.NewNullLogger(),
	})
	stop := func() error {
		defer kill()
		// go-plugin would wait for ever for a frozen child to acknowledge.
		killTimer := time.AfterFunc(stopTimeout, kill)
		defer killTimer.Stop()
		child.Kill()
		return os.RemoveAll(folder)
	}

	stopWatching := context.AfterFunc(ctx, kill)
	rpc, err := dispense(child)
	if !stopWatching() {
		err = ctx.Err()
	}
	if err != nil {
		// Stopping waits for the end of the child's standard error.
		_ = stop()
		if reason := log.lastOutput(); reason != "" && ctx.Err() == nil && command.ProcessState != nil && command.ProcessState.Exited() {
			return nil, fmt.Errorf("launch %s: %v: %s", binary, command.ProcessState, reason)
		}
		return nil, fmt.Errorf("launch %s: %w", binary, err)
	}
	return newClient(rpc, command.Process.Pid, stop), nil
}

// childEnvironment leaves out go-plugin's own variables, which this process has if
// it is itself a plugin, and which would make the child expect TLS or multiplexing.
func childEnvironment(extra []string, folder string) []string {
	inherited := slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "PLUGIN_") })
	return slices.Concat(inherited, extra, []string{goplugin.EnvUnixSocketDir + "=" + folder})
}

// dispense makes go-plugin start the child and check its protocol version.
func dispense(child *goplugin.Client) (rpcClient, error) {
	protocol, err := child.Client()
	if err != nil {
		return rpcClient{}, err
	}
	rpc, err := protocol.Dispense(wire.PluginName)
	if err != nil {
		return rpcClient{}, err
	}
	return rpcClient{rpc.(lcrv1.ReachabilityServiceClient), lcrv1.NewExportServiceClient(protocol.(*goplugin.GRPCClient).Conn)}, nil
}

// childLog keeps the end of the child's standard error, which is the only place
// where a child that exits before the handshake says why.
type childLog struct {
	forward io.Writer
	tail    []byte
}

func (l *childLog) Write(text []byte) (int, error) {
	const kept = 2 << 10
	l.tail = append(l.tail, text...)
	l.tail = l.tail[max(0, len(l.tail)-kept):]
	if l.forward != nil {
		// The pipe must be drained whatever happens to the text, or the child blocks.
		_, _ = l.forward.Write(text)
	}
	return len(text), nil
}

// lastOutput may be called only once the child has ended.
func (l *childLog) lastOutput() string { return strings.TrimSpace(string(l.tail)) }
