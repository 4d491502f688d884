package datasets_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
)

// largeSparse is a matrix that is stored column by column.
type largeSparse struct {
	rows, cols   int32
	start, rowOf []int32
	values       []float64
}

func sparseCell(i, j int) float64 { return float64((i+j)%2) * float64(1+(3*i+j)%7) }

func newLargeSparse(rows, cols int) largeSparse {
	m := largeSparse{rows: int32(rows), cols: int32(cols), start: []int32{0}}
	for j := range cols {
		for i := (j + 1) % 2; i < rows; i += 2 {
			m.rowOf, m.values = append(m.rowOf, int32(i)), append(m.values, sparseCell(i, j))
		}
		m.start = append(m.start, int32(len(m.rowOf)))
	}
	return m
}

// encode writes numbers, and slices of them, one after another.
func encode(order binary.ByteOrder, parts ...any) string {
	var encoded []byte
	for _, part := range parts {
		if n, isInt := part.(int); isInt {
			part = int32(n)
		}
		encoded, _ = binary.Append(encoded, order, part)
	}
	return string(encoded)
}

func (m largeSparse) matrixMarket() string {
	text := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate integer general\n%d %d %d\n", m.rows, m.cols, len(m.values))
	for j := range m.cols {
		for p := m.start[j]; p < m.start[j+1]; p++ {
			text = fmt.Appendf(text, "%d %d %d\n", m.rowOf[p]+1, j+1, int(m.values[p]))
		}
	}
	return string(text)
}

// rds writes the slots of a dgCMatrix.
func (m largeSparse) rds() string {
	const integer, double, list, null, object, pair = 13, 14, 19, 254, 25 | 1<<9, 2 | 1<<10
	slot := func(name string, value ...any) string {
		return encode(binary.BigEndian, pair, 1, 9, len(name), []byte(name)) + encode(binary.BigEndian, value...)
	}
	return "X\n" + encode(binary.BigEndian, 2, 0, 0, object) + slot("i", integer, len(m.rowOf), m.rowOf) + slot("p", integer, len(m.start), m.start) +
		slot("Dim", integer, 2, m.rows, m.cols) + slot("Dimnames", list, 2, null, null) + slot("x", double, len(m.values), m.values) + encode(binary.BigEndian, null)
}

// mat writes a MAT file of version 5. The vectors of indices must have even lengths, which need no padding.
func (m largeSparse) mat() string {
	const int32s, uint32s, doubles, matrix, sparseClass = 5, 6, 9, 14, 5
	body := encode(binary.LittleEndian, uint32s, 8, sparseClass, len(m.values), int32s, 8, m.rows, m.cols, 4<<16|1, []byte("cell"),
		int32s, 4*len(m.rowOf), m.rowOf, int32s, 4*len(m.start), m.start, doubles, 8*len(m.values), m.values)
	return matHeader + encode(binary.LittleEndian, matrix, len(body)) + body
}

func quicklyGzipped(content string) string {
	var compressed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&compressed, gzip.BestSpeed)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return compressed.String()
}

func TestSparseReadersFillTheStorageDirectly(t *testing.T) {
	const rows, cols, maxBytesPerCell = 1000, 1201, 12
	m := newLargeSparse(rows, cols)
	market := quicklyGzipped(m.matrixMarket())
	folder := writeFiles(t, "x.mtx.gz", market, "x.rds", quicklyGzipped(m.rds()), "x.mat", m.mat(),
		"10x/matrix.mtx.gz", market, "10x/barcodes.tsv", strings.Repeat("A\n", cols), "10x/genes.tsv", strings.Repeat("E\tG\n", rows))
	for _, name := range []string{"x.mtx.gz", "x.rds", "x.mat", "10x"} {
		for _, opts := range []options{nil, {datasets.Transpose()}} {
			isTransposed := (name == "10x") == (opts == nil)
			used := bytesAllocatedBy(func() {
				count, last := 0, []int{-1, -1}
				must(t)(datasets.Open(filepath.Join(folder, name), opts...)).DoNonZero(func(i, j int, v float64) {
					if slices.Compare([]int{i, j}, last) <= 0 {
						t.Fatalf("%s: cell (%d, %d) follows %v", name, i, j, last)
					}
					last[0], last[1] = i, j
					if isTransposed {
						i, j = j, i
					}
					if v == sparseCell(i, j) {
						count++
					}
				})
				if count != len(m.values) {
					t.Errorf("%s: %d of %d cells are right", name, count, len(m.values))
				}
			})
			if perCell := float64(used) / float64(len(m.values)); perCell > maxBytesPerCell {
				t.Errorf("%s, transposed %v: %.1f bytes were allocated for each cell", name, isTransposed, perCell)
			}
		}
	}
}

func TestSparseFileWithAWrongChecksumIsRefused(t *testing.T) {
	m := newLargeSparse(400, 401)
	for _, content := range []string{m.rds(), m.matrixMarket()} {
		damaged := []byte(quicklyGzipped(content))
		damaged[len(damaged)-6] ^= 1
		_, err := datasets.ReadBytes(damaged)
		wantError(t, err, "checksum")
	}
}

// The order of the entries is guessed from the first of them.
func TestMatrixMarketWhoseOrderChangesLate(t *testing.T) {
	const sorted = 70_000
	text := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n2 2 %d\n%s1 2 0.1\n", sorted+1, strings.Repeat("2 1 1\n", sorted))
	wantContent(t, must(t)(openText(t, text)), "[] [] [0 0.1; 70000 0]")
}
