package main

// optionFlags gives the flag for each option that a library may name in a message.
var optionFlags = map[string]string{
	"Options.Writable":    "--writable",
	"Limits.RequestBytes": "--max-request",
	"Limits.Batch":        "--max-batch",
	"Limits.Results":      "--max-results",
	"Limits.Time":         "--max-time",
	"Limits.Concurrent":   "--max-concurrent",
	"Config.Hosts":        "--allow-host",
	"Files.Paths":         "--data",
	"Files.Format":        "--format",
	"Files.Base":          "--base",
	"Files.Prefixes":      "--prefix",
	"Files.Predicates":    "--predicates",
	"Files.NoLiterals":    "--no-literals",
	"Files.Lenient":       "--lenient",
	"Files.Contexts":      "--context",

	"Listeners.GRPC":        "--grpc",
	"Listeners.HTTP":        "--http",
	"Options.State":         "--state",
	"Policy.TLS":            "--tls-cert and --tls-key",
	"neo4j.Source.URI":      "--neo4j",
	"s3.Options.Addressing": "--s3-addressing",
	"s3.Options.Endpoint":   "--s3-endpoint",
	"s3.Options.Role":       "--s3-role",
}
