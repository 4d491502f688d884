package datasets_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// mappedNoise maps a file of uniform cells, of which a few are negative.
func mappedNoise[T float32 | float64](t *testing.T, rows, cols int) (x *nmfkit.Data, path string) {
	t.Helper()
	r, cells := rand.New(rand.NewPCG(1, 1)), make([]T, rows*cols)
	for i := range cells {
		cells[i] = T(r.Float64() - 0.01)
	}
	header := npz.Header{Descr: fmt.Sprint("<f", binary.Size(cells[0])), Shape: []int{rows, cols}}
	path = filepath.Join(writeFiles(t, "x.npy", string(nmfkit.Must(binary.Append(header.Encode(), binary.LittleEndian, cells)))), "x.npy")
	x = must(t)(datasets.Map(path))
	t.Cleanup(func() { _ = x.Close() })
	return x, path
}

var cellTypes = map[string]func(*testing.T, int, int) (*nmfkit.Data, string){"float32": mappedNoise[float32], "float64": mappedNoise[float64]}

func TestAMappedFitHasTheSameBits(t *testing.T) {
	for name, mapped := range cellTypes {
		x, _ := mapped(t, 1500, 70)
		turned := nmfkit.NewData(x.T())
		cells := nmfkit.NewData(mat.DenseCopyOf(x))
		for view, pair := range map[string][2]mat.Matrix{
			"whole": {x, cells}, "transposed": {turned, cells.T()},
			"some rows":       {must(t)(x.RowRange(701, 745)), must(t)(cells.RowRange(701, 745))},
			"some transposed": {must(t)(turned.RowRange(3, 50)), must(t)(nmfkit.NewData(cells.T()).RowRange(3, 50))},
		} {
			plain := nmfkit.Builder{}.Rank(3).MaxIter(5)
			for _, b := range []nmfkit.Builder{plain, plain.Loss(nmfkit.KL).ClipNegatives(), plain.Method(nmfkit.Unmix{Pure: nmfkit.PureSamples})} {
				got, want := nmfkit.Must(b.On(pair[0]).Fit()), nmfkit.Must(b.On(pair[1]).Fit())
				if !mat.Equal(got.W(), want.W()) || !mat.Equal(got.H(), want.H()) {
					t.Errorf("%s, %s: got %v, want %v", name, view, got, want)
				}
			}
		}
	}
}

func TestAMappedFileIsNotCopied(t *testing.T) {
	const rows, cols = 8000, 300
	for name, mapped := range cellTypes {
		x, _ := mapped(t, rows, cols)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		nmfkit.Must(nmfkit.New(x).Rank(2).ClipNegatives().MaxIter(1).Threads(1).Fit())
		runtime.ReadMemStats(&after)
		if after.TotalAlloc-before.TotalAlloc > 4*rows*cols {
			t.Errorf("%s: the fit allocated %d bytes", name, after.TotalAlloc-before.TotalAlloc)
		}
	}
}

func TestAFileThatShrinksDuringAFitIsAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	for _, mapped := range cellTypes {
		for _, shape := range [][2]int{{3000, 70}, {70, 3000}} {
			x, path := mapped(t, shape[0], shape[1])
			model, err := nmfkit.New(x).Rank(3).Threads(2).Observe(func(p nmfkit.Progress) {
				if p.Done == 2 && os.Truncate(path, 100000) != nil {
					t.Error("the file was not cut")
				}
			}).Fit()
			wantError(t, err, "has shrunk")
			if model != nil {
				t.Errorf("there is a model: %v", model)
			}
		}
		x, _ := mapped(t, 3000, 70)
		_, err := nmfkit.New(x).Rank(3).Observe(func(nmfkit.Progress) { _ = x.Close() }).Fit()
		wantError(t, err, "is closed")
	}
}
