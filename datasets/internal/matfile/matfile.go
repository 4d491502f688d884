// Package matfile reads MATLAB's MAT files, of versions 4 to 7.3.
package matfile

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is the MAT file.
var Format = format.Format{
	Name:  "a MAT file",
	Takes: []string{"Variable"},
	Match: func(f *format.File) bool { return HasHeader(f.Head) || isV4(f.Head) },
	Read:  read,
}

var (
	errDamaged = errors.New("the MAT file is damaged: save it again")
	errObject  = errors.New("it is a MATLAB object, such as a table: save a plain matrix, as table2array gives")
)

// maxNameSize bounds the nesting too, since each level lengthens the name.
const maxNameSize = 1024

func read(f *format.File, o format.Options) (*nmfkit.Data, error) {
	variables, err := list(f.Reader(), o)
	found := slices.ContainsFunc(variables, func(c format.Candidate) bool { return c.Name == o.Variable })
	if err == nil && !found && o.Variable != "" {
		variables, err = list(f.Reader(), format.Options{}) // The error will list them all.
	}
	if err != nil {
		return nil, err
	}
	return format.Choose(variables, o.Variable)
}

// Parse lists the variables of a MAT file. An array inside a struct is named
// "a.b", one inside a cell array "a{0}", and one inside a struct array "a(0).b".
// Numbers are decoded when they are loaded.
func Parse(content []byte) ([]format.Candidate, error) {
	return list(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), format.Options{})
}

// list is Parse for a file. If the options name a variable, it may leave out others.
func list(file *io.SectionReader, o format.Options) ([]format.Candidate, error) {
	header := make([]byte, headerSize)
	n, _ := file.ReadAt(header, 0) // What cannot be read is no header.
	switch {
	case !HasHeader(header[:n]):
		return listV4(file, o)
	case byteOrder(header).Uint16(header[headerSize-4:]) == version73:
		return listV73(file, o)
	}
	return listV5(file, byteOrder(header), o)
}

// mayHold reports whether the wanted variable can be inside the struct or cell array of the given name.
func mayHold(name, wanted string) bool { return wanted == "" || strings.HasPrefix(wanted, name) }
