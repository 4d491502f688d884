package csr

import "embed"

// Source is this package's code. Fits compute with it, so it is part of the key of a cached one.
//
//go:embed [a-z]*.go
var Source embed.FS
