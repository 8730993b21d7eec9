package main

import (
	"net/http"

	"github.com/lcr-adapter/lcr-adapter/adapter"
	"github.com/lcr-adapter/lcr-adapter/sparql"
)

func sparqlEndpoint(service *adapter.Service) http.Handler { return sparql.Endpoint(service) }
