package npz

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Writer writes an .npz file. The same arrays give the same bytes.
// The first error stops the writing, and Close returns it.
type Writer struct {
	zip *zip.Writer
	err error
}

// NewWriter starts an .npz file on w.
func NewWriter(w io.Writer) *Writer { return &Writer{zip: zip.NewWriter(w)} }

// Floats adds a row-major float64 array. With no shape it is a vector.
func (w *Writer) Floats(name string, values []float64, shape ...int) {
	add(w, name, "<f8", values, shape)
}

// Ints adds a row-major int64 array. With no shape it is a vector.
func (w *Writer) Ints(name string, values []int, shape ...int) {
	wide := make([]int64, len(values))
	for i, v := range values {
		wide[i] = int64(v)
	}
	add(w, name, "<i8", wide, shape)
}

// Text adds a Unicode scalar.
func (w *Writer) Text(name, text string) {
	chars := []rune(text)
	if len(chars) == 0 {
		chars = []rune{0}
	}
	write(w, name, Header{Descr: fmt.Sprintf("<U%d", len(chars))}, chars)
}

// Close ends the file, without closing what it is written to.
func (w *Writer) Close() error {
	if w.err != nil {
		return w.err
	}
	return w.zip.Close()
}

func add[T float64 | int64](w *Writer, name, descr string, values []T, shape []int) {
	if len(shape) == 0 {
		shape = []int{len(values)}
	}
	cells := 1
	for _, side := range shape {
		cells *= side
	}
	if cells != len(values) && w.err == nil {
		w.err = fmt.Errorf("array %q has %d values, which do not fill the shape %v", name, len(values), shape)
	}
	write(w, name, Header{Descr: descr, Shape: shape}, values)
}

func write[T float64 | int64 | rune](w *Writer, name string, h Header, values []T) {
	if w.err != nil {
		return
	}
	const firstZipDay = 1<<5 | 1 // 1 January 1980; zero is not a date.
	var out io.Writer
	entry := &zip.FileHeader{Name: name + ".npy", Method: zip.Store}
	entry.ModifiedDate = firstZipDay //nolint:staticcheck // Modified would add a time zone.
	out, w.err = w.zip.CreateHeader(entry)
	if w.err != nil {
		return
	}
	_, w.err = out.Write(h.Encode())
	for part := range slices.Chunk(values, 1<<13) {
		if w.err == nil {
			w.err = binary.Write(out, binary.LittleEndian, part)
		}
	}
}

// Encode returns the start of a .npy file, up to the first element.
func (h Header) Encode() []byte {
	var shape strings.Builder
	for _, side := range h.Shape {
		fmt.Fprintf(&shape, "%d,", side)
	}
	order := "False"
	if h.Fortran {
		order = "True"
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }", h.Descr, order, shape.String())
	const prefix, alignment = len(Magic) + 4, 64
	text += strings.Repeat(" ", alignment-1-(prefix+len(text))%alignment) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text))), text...)
}
