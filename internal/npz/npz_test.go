package npz

import (
	"bytes"
	"io"
	"reflect"
	"testing"
)

func sampleArchive(t testing.TB) []byte {
	var file bytes.Buffer
	w := NewWriter(&file)
	w.Floats("H", []float64{1, 2.5, -3, 4, 5, 6}, 2, 3)
	w.Ints("order", []int{2, -1})
	w.Text("manifest", `{"name": "é🙂"}`)
	w.Text("blank", "")
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func TestWrittenArraysReadBack(t *testing.T) {
	file := sampleArchive(t)
	got, err := ReadAll(bytes.NewReader(file), int64(len(file)))
	want := map[string]Array{
		"H":        {Shape: []int{2, 3}, Values: []float64{1, 2.5, -3, 4, 5, 6}},
		"order":    {Shape: []int{2}, Values: []float64{2, -1}},
		"manifest": {Strings: []string{`{"name": "é🙂"}`}},
		"blank":    {Strings: []string{""}},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v and the error %v", got, err)
	}
	if !bytes.Equal(file, sampleArchive(t)) {
		t.Error("the same arrays gave other bytes")
	}
}

func TestAFlippedBitIsCaught(t *testing.T) {
	file := sampleArchive(t)
	file[bytes.Index(file, []byte(Magic))+130] ^= 1
	if _, err := ReadAll(bytes.NewReader(file), int64(len(file))); err == nil {
		t.Error("a damaged array was read")
	}
}

func TestWrongShapeIsNotWritten(t *testing.T) {
	w := NewWriter(io.Discard)
	w.Floats("H", []float64{1, 2, 3}, 2, 2)
	if w.Close() == nil {
		t.Error("3 values were written as 2×2")
	}
}

func FuzzReadArray(f *testing.F) {
	for _, descr := range []string{"<f8", ">i2", "|b1", "<U1", "|S3", "<c16"} {
		f.Add(append(Header{Descr: descr, Shape: []int{2, 1, 2}, Fortran: true}.Encode(), make([]byte, 32)...))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		a, err := ReadArray(bytes.NewReader(file))
		cells := 1
		for _, side := range a.Shape {
			cells *= side
		}
		if err == nil && len(a.Values)+len(a.Strings) != cells {
			t.Errorf("%d values and %d strings for the shape %v", len(a.Values), len(a.Strings), a.Shape)
		}
	})
}
