package main

import (
	"net/http"

	"github.com/lcr-adapter/lcr-adapter/adapter"
)

func sparqlEndpoint(*adapter.Service) http.Handler { return nil }
