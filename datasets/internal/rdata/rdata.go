// Package rdata reads the matrices and data frames in R's .rds and .rda files.
package rdata

import (
	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/frame"
	"github.com/nmfkit/nmfkit/nmfkit"
)

var (
	rdsSignatures = []string{"X\n\x00\x00\x00"}
	rdaSignatures = []string{"RDX2\nX\n", "RDX3\nX\n"}
)

// Format is the file that R's saveRDS or save writes.
var Format = format.Format{
	Name:    "an R data file",
	Streams: true,
	Takes:   append([]string{"Variable"}, frame.Options...),
	Match:   func(f *format.File) bool { return f.HasPrefix(rdsSignatures...) || f.HasPrefix(rdaSignatures...) },
	Read: func(f *format.File, o format.Options) (*nmfkit.Data, error) {
		root, err := Parse(f)
		if err != nil {
			return nil, err
		}
		return choose(root, o)
	},
}

// Parse returns the object of an .rds file, or the list of those in an .rda file.
func Parse(f *format.File) (*Object, error) {
	switch {
	case f.HasPrefix(rdaSignatures...):
		return decode(f, len(rdaSignatures[0]))
	case f.HasPrefix(rdsSignatures...):
		return decode(f, len("X\n"))
	}
	return nil, errDamaged
}
