package hdf5

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
)

// must returns a value, and stops the test program if there is an error beside it.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func openBytes(content []byte) (*Object, error) {
	return Open(io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))))
}

func fixture(version string) []byte {
	return must(format.ReadFile("../../testdata/hdf5/storage-" + version + ".h5.xz"))
}

// inEachVersion runs a test on the same content in each version of the format that h5py writes.
func inEachVersion(t *testing.T, test func(t *testing.T, root *Object)) {
	for _, version := range []string{"earliest", "v108", "v110", "latest"} {
		t.Run(version, func(t *testing.T) { test(t, must(openBytes(fixture(version)))) })
	}
}

func ramp(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(i % 101)
	}
	return values
}

func TestEveryTypeLayoutFilterAndIndex(t *testing.T) {
	inEachVersion(t, func(t *testing.T, root *Object) {
		names := must(must(root.Get("ramps")).Names())
		if len(names) != 40 {
			t.Errorf("there are %d data sets, want 40", len(names))
		}
		for _, name := range names {
			a := must(root.Dataset("ramps/" + name))
			if got, err := a.Numbers(); err != nil || len(got) < 35 || !slices.Equal(got, ramp(a.Len())) {
				t.Errorf("%s: got %v, %v", name, got, err)
			}
			if got, err := a.ColumnMajorNumbers(); err != nil || !slices.Equal(packed.RowMajor(got, a.Shape), ramp(a.Len())) {
				t.Errorf("%s, column-major: got %v, %v", name, got, err)
			}
		}
	})
}

func TestUnwrittenCellsHaveTheFillValue(t *testing.T) {
	inEachVersion(t, func(t *testing.T, root *Object) {
		for _, name := range []string{"fixed", "extensible"} {
			a := must(root.Dataset("partial/" + name))
			want := slices.Repeat([]float64{7}, a.Len())
			want[1], want[a.Len()/2], want[a.Len()-1] = 1, 2, 3
			if got := must(format.Collect(a)); !slices.Equal(got, want) || a.Unwritten != a.Len()-3 {
				t.Errorf("%s differs, and has %d unwritten cells", name, a.Unwritten)
			}
		}
		if got := must(must(root.Dataset("partial/unwritten")).Numbers()); !slices.Equal(got, []float64{7, 7, 7, 7}) {
			t.Errorf("a data set with no storage is %v", got)
		}
	})
}

func TestManyLinksAndAttributes(t *testing.T) {
	inEachVersion(t, func(t *testing.T, root *Object) {
		many, target := must(root.Get("many")), must(root.Get("ramps/compact"))
		for i := range 700 {
			if must(many.Get(fmt.Sprint("link ", i))) != target {
				t.Fatalf("link %d leads elsewhere", i)
			}
		}
		if must(many.Get("root/soft")) != target || many.Has("link 700") {
			t.Error("a soft link or a missing one leads elsewhere")
		}
		for i := range 40 {
			if got := many.Numbers(fmt.Sprint("number ", i)); !slices.Equal(got, []float64{float64(i)}) {
				t.Errorf("attribute %d is %v", i, got)
			}
		}
		if !slices.Equal(many.Numbers("long"), ramp(1000)) || many.Text("text") != "é" {
			t.Errorf("the long attribute differs, or the text %q does", many.Text("text"))
		}
	})
}

func TestWhatIsNotReadIsRefusedByName(t *testing.T) {
	inEachVersion(t, func(t *testing.T, root *Object) {
		for _, name := range must(must(root.Get("refused")).Names()) {
			a, err := root.Dataset("refused/" + name)
			if err == nil {
				_, err = a.Numbers()
			}
			if err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("%s: the error is %v", name, err)
			}
		}
	})
}

// In the newer format, checksums cover the metadata, and here also the cells.
func TestDamageIsNeverMisread(t *testing.T) {
	content := fixture("latest")
	refused := 0
	for at := 0; at < len(content); at += 61 {
		content[at] ^= 0x10
		got, err := func() ([]float64, error) {
			root, err := openBytes(content)
			if err != nil {
				return nil, err
			}
			a, err := root.Dataset("ramps/gzip extensible")
			if err != nil {
				return nil, err
			}
			return a.Numbers()
		}()
		content[at] ^= 0x10
		if err != nil {
			refused++
		} else if !slices.Equal(got, ramp(7*5*30)) {
			t.Errorf("with byte %d damaged, the cells differ", at)
		}
	}
	if refused == 0 {
		t.Error("no damage was noticed")
	}
	if _, err := openBytes(content[:len(content)-1]); err == nil || !strings.Contains(err.Error(), "cut short") {
		t.Errorf("without its last byte, the error is %v", err)
	}
}
