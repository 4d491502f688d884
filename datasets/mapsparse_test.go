package datasets_test

import (
	"archive/zip"
	"bytes"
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

// scipyFile is a matrix as scipy.sparse.save_npz writes it.
type scipyFile[I int32 | int64, V float32 | float64 | int64] struct {
	layout     string
	shape      []int64
	start      []I
	index      []I
	values     []V
	compressed bool
}

// randomSciPyFile stores a quarter of the cells, enough for a long side of 2048 to be cut into tiles.
func randomSciPyFile[I int32 | int64, V float32 | float64 | int64](layout string, rows, cols int) scipyFile[I, V] {
	f, r := scipyFile[I, V]{layout: layout, shape: []int64{int64(rows), int64(cols)}, start: []I{0}}, rand.New(rand.NewPCG(1, 2))
	if layout == "csc" {
		rows, cols = cols, rows
	}
	for range rows {
		for j := r.IntN(7); j < cols; j += 1 + r.IntN(7) {
			f.index, f.values = append(f.index, I(j)), append(f.values, V(1+9*r.Float64()))
		}
		f.start = append(f.start, I(len(f.index)))
	}
	return f
}

func npyOf[T int32 | int64 | float32 | float64](values []T) []byte {
	var zero T
	header := npz.Header{Descr: fmt.Sprintf("<%.1s%d", fmt.Sprintf("%T", zero), binary.Size(zero)), Shape: []int{len(values)}}
	return nmfkit.Must(binary.Append(header.Encode(), binary.LittleEndian, values))
}

func (f scipyFile[I, V]) write(t *testing.T) (path string) {
	t.Helper()
	var content bytes.Buffer
	archive, method := zip.NewWriter(&content), zip.Store
	if f.compressed {
		method = zip.Deflate
	}
	members := [][]byte{npyOf(f.index), npyOf(f.start), append(npz.Header{Descr: "|S3"}.Encode(), f.layout...), npyOf(f.shape), npyOf(f.values)}
	for i, name := range []string{"indices", "indptr", "format", "shape", "data"} {
		nmfkit.Must(nmfkit.Must(archive.CreateHeader(&zip.FileHeader{Name: name + ".npy", Method: method})).Write(members[i]))
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return filepath.Join(writeFiles(t, "x.npz", content.String()), "x.npz")
}

func mapUntilTheEnd(t *testing.T, path string) *nmfkit.Data {
	t.Helper()
	x := must(t)(datasets.Map(path))
	t.Cleanup(func() { _ = x.Close() })
	return x
}

func TestAMappedSparseFitHasTheSameBits(t *testing.T) {
	for name, path := range map[string]string{
		"tall csr": randomSciPyFile[int32, float32]("csr", 2100, 60).write(t),
		"wide csr": randomSciPyFile[int64, int64]("csr", 60, 2100).write(t),
		"tall csc": randomSciPyFile[int32, float64]("csc", 2100, 60).write(t),
		"wide csc": randomSciPyFile[int64, float32]("csc", 60, 2100).write(t),
		"small":    randomSciPyFile[int32, float64]("csr", 60, 90).write(t),
	} {
		x, cells := mapUntilTheEnd(t, path), must(t)(datasets.Open(path))
		if !x.IsSparse() || !mat.Equal(must(t)(x.RowRange(2, 5)), must(t)(cells.RowRange(2, 5))) {
			t.Errorf("%s: the mapped cells differ", name)
		}
		for view, pair := range map[string][2]mat.Matrix{
			"whole": {x, cells}, "transposed": {x.T(), cells.T()}, "some rows": {must(t)(x.RowRange(7, 55)), must(t)(cells.RowRange(7, 55))},
		} {
			plain := nmfkit.Builder{}.Rank(3).MaxIter(5)
			for _, b := range []nmfkit.Builder{plain, plain.Loss(nmfkit.KL)} {
				got, want := nmfkit.Must(b.On(pair[0]).Threads(1).Fit()), nmfkit.Must(b.On(pair[1]).Threads(3).Fit())
				if !mat.Equal(got.W(), want.W()) || !mat.Equal(got.H(), want.H()) || got.RelativeError() != want.RelativeError() {
					t.Errorf("%s, %s: got %v, want %v", name, view, got, want)
				}
			}
		}
	}
}

func TestMapRefusesSparseFilesThatItCannotReadInPlace(t *testing.T) {
	valid := func() scipyFile[int64, float32] { return randomSciPyFile[int64, float32]("csr", 5, 30) }
	compressed, unsorted, outside, short := valid(), valid(), valid(), valid()
	compressed.compressed = true
	unsorted.index[0], unsorted.index[1] = unsorted.index[1], unsorted.index[0]
	outside.index[0] += 1 << 32
	short.values = short.values[1:]
	for remedy, f := range map[string]scipyFile[int64, float32]{
		"compressed=False": compressed, "sum_duplicates": unsorted, "outside the matrix": outside, "damaged": short,
	} {
		_, err := datasets.Map(f.write(t))
		wantError(t, err, remedy)
	}
}

func TestASparseFileThatIsLostDuringAFitIsAnError(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not let a mapped file shrink")
	}
	for _, shape := range [][2]int{{2100, 60}, {60, 2100}} {
		for _, message := range []string{"has shrunk", "is closed"} {
			path := randomSciPyFile[int32, float32]("csr", shape[0], shape[1]).write(t)
			x := mapUntilTheEnd(t, path)
			lose := x.Close
			if message == "has shrunk" {
				lose = func() error { return os.Truncate(path, 50_000) }
			}
			_, err := nmfkit.New(x).Rank(3).Threads(2).Observe(func(p nmfkit.Progress) {
				if p.Done == 2 && lose() != nil {
					t.Error("the file was not lost")
				}
			}).Fit()
			wantError(t, err, message)
		}
	}
}
