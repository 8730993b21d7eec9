// Command playground runs Neo4j with the procedures and the sidecar in the
// foreground, on a temporary store that is removed when it ends. Its argument is
// the sidecar's binary.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"net"
	"os"
	"os/signal"
	"syscall"

	"github.com/lcr-adapter/lcr-adapter/integration/internal/neo4jtest"
)

func main() {
	log.SetFlags(0)
	address := flag.String("bolt", "127.0.0.1:7687", "`address` for Bolt")
	flag.Parse()
	if err := run(*address, flag.Arg(0)); err != nil {
		log.Fatal(err)
	}
}

func run(address, binary string) (err error) {
	password := os.Getenv("LCR_NEO4J_PASSWORD")
	if len(password) < 8 {
		return errors.New("set LCR_NEO4J_PASSWORD to a password of at least 8 characters for the user neo4j")
	}
	// Check that the address is free, or another server there would be mistaken for this one.
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return fmt.Errorf("%w: stop what listens there, or choose another address with make neo4j BOLT=HOST:PORT", err)
	}
	_ = listener.Close() // It has had no connection.

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	jar, err := neo4jtest.Jar(ctx)
	if err != nil {
		return err
	}
	server, err := neo4jtest.Start(ctx, neo4jtest.Options{Address: address, Password: password, Plugins: []string{jar, binary}, Output: os.Stderr})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, server.Close()) }()
	fmt.Printf("Neo4j is ready at %s for the user neo4j. Ctrl-C stops it and removes its data.\n", server.URI())
	select {
	case <-ctx.Done():
	case <-server.Exited():
	}
	if ctx.Err() == nil {
		return errors.New("the server has exited")
	}
	return nil
}
