package nmfkit

import (
	"github.com/nmfkit/nmfkit/nmfkit/internal/archive"
	"github.com/nmfkit/nmfkit/nmfkit/internal/fit"
)

// Init is a way to start.
type Init int

const (
	// NNDSVD starts from the positive parts of the leading singular vectors.
	NNDSVD Init = Init(fit.NNDSVD)
	// SPA starts from the most extreme samples. It suits data in which each
	// component occurs nearly pure.
	SPA Init = Init(fit.SPA)
	// Random starts from uniform numbers, scaled to the data.
	Random Init = Init(fit.Random)
)

// Saved models hold these names, so none may change.
var initNames = archive.Names[Init]{NNDSVD: "NNDSVD", SPA: "SPA", Random: "Random"}

// String returns the start as it is written in Go.
func (i Init) String() string { return initNames.Of(i) }

// MarshalText returns the start as it is written in Go.
func (i Init) MarshalText() ([]byte, error) { return []byte(i.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (i *Init) UnmarshalText(text []byte) error { return initNames.Parse(text, i) }
