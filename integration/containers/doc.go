// Package containers tests docker-compose.yml and the images of the Dockerfile on a real engine.
// "make test-containers" runs it. The folder standins makes base images where none can be pulled.
package containers
