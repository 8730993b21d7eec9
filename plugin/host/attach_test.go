package host_test

import (
	"bufio"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"

	"github.com/lcr-adapter/lcr-adapter/plugin/host"
)

// serve starts a sidecar, and returns the address that it says it listens on.
func serve(t *testing.T, flags ...string) (*exec.Cmd, string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), binary, append([]string{"serve", "--http", "off"}, flags...)...)
	log, err := command.StderrPipe()
	must(t, err)
	must(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if _, address, found := strings.Cut(lines.Text(), "msg=listening grpc="); found {
			return command, address
		}
	}
	t.Fatal("the sidecar ended without listening")
	return nil, ""
}

func attachReady(t *testing.T, address string) *host.Client {
	t.Helper()
	client, err := host.Attach(t.Context(), host.Remote{Address: address})
	must(t, err)
	t.Cleanup(func() { must(t, client.Close()) })
	must(t, client.WaitReady(t.Context()))
	return client
}

func TestAttachAndStopBySignal(t *testing.T) {
	folder := shortFolder(t)
	for signal, listenOn := range map[os.Signal]string{syscall.SIGINT: "127.0.0.1:0", syscall.SIGTERM: "unix:" + folder + "/lcr.sock"} {
		sidecar, address := serve(t, "--data", chainFile(t, 1), "--grpc", listenOn)
		must(t, attachReady(t, address).Close())
		client := attachReady(t, address)
		wantChainAnswers(t, client.Reachable)

		must(t, sidecar.Process.Signal(signal))
		must(t, sidecar.Wait())
		_, _, err := client.Reachable(t.Context(), onward, nil)
		wantStatus(t, err, codes.Unavailable, "")
	}
	if !isEmpty(folder) {
		t.Error("the socket is left")
	}
}

func TestServeStopsDuringTheLoad(t *testing.T) {
	sidecar, _ := serve(t, "--data", stalledFile(t), "--grpc", "127.0.0.1:0")
	must(t, sidecar.Process.Signal(syscall.SIGTERM))
	must(t, sidecar.Wait())
}

func TestClientFollowsASidecarThatIsKilledAndRestarted(t *testing.T) {
	flags := []string{"--data", chainFile(t, 1), "--grpc", "unix:" + shortFolder(t) + "/lcr.sock"}
	sidecar, address := serve(t, flags...)
	client := attachReady(t, address)
	must(t, sidecar.Process.Kill())
	_ = sidecar.Wait()

	serve(t, flags...)
	eventually(t, "the client has reconnected", func() bool { return client.WaitReady(t.Context()) == nil })
	wantChainAnswers(t, client.Reachable)
}

func TestAttachFailuresNameTheirCause(t *testing.T) {
	socket := filepath.Join(shortFolder(t), "other.sock")
	_, err := host.Attach(t.Context(), host.Remote{Address: "unix://" + socket})
	wantStatus(t, err, codes.Unavailable, "no such file")

	listener, err := net.Listen("unix", socket)
	must(t, err)
	other := grpc.NewServer()
	defer other.Stop()
	go func() { _ = other.Serve(listener) }()
	_, err = host.Attach(t.Context(), host.Remote{Address: "unix://" + socket})
	wantStatus(t, err, codes.Unimplemented, "does not speak lcr.v1")
}
