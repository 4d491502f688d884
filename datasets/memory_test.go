package datasets_test

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zlib"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/internal/npz"
	"github.com/nmfkit/nmfkit/internal/testenv"
)

// bytesAllocatedBy counts all that a function allocates, garbage too.
func bytesAllocatedBy(run func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// compressedMATVariable returns a rows×cols matrix of bytes, all zero, as an element of a MAT file.
func compressedMATVariable(name string, rows, cols uint32) string {
	words := func(values ...uint32) []byte {
		encoded, _ := binary.Append(nil, binary.LittleEndian, values)
		return encoded
	}
	description := slices.Concat(words(6, 8, 9, 0, 5, 8, rows, cols, 4<<16|1), []byte(name), words(2, rows*cols))
	var compressed bytes.Buffer
	w, _ := zlib.NewWriterLevel(&compressed, zlib.BestSpeed)
	_, _ = w.Write(append(words(14, uint32(len(description))+rows*cols), description...))
	column := make([]byte, rows)
	for range cols {
		_, _ = w.Write(column)
	}
	_ = w.Close()
	return string(words(15, uint32(compressed.Len()))) + compressed.String()
}

var matHeader = strings.Repeat(" ", 124) + "\x00\x01IM"

func TestOnlyTheChosenMATVariableIsUnpacked(t *testing.T) {
	content := []byte(matHeader + strings.Repeat(compressedMATVariable("huge", 2048, 2048), 20) + compressedMATVariable("tiny", 2, 4))
	used := bytesAllocatedBy(func() { wantShape(t, must(t)(datasets.ReadBytes(content, datasets.Variable("tiny"))), 2, 4) })
	if used > 4<<20 {
		t.Errorf("%d bytes were allocated", used)
	}
}

func TestReadersRefuseWhatDoesNotFitInMemory(t *testing.T) {
	const side, cells, free = 2048, 2048 * 2048, 20e6
	zeros := strings.Repeat("\x00", cells)
	var picture, wav bytes.Buffer
	if png.Encode(&picture, image.NewGray(image.Rect(0, 0, side, side))) != nil || audio.WriteWAV(&wav, make([]float64, cells/4), 8000) != nil {
		t.Fatal("cannot write the files")
	}
	folder := writeFiles(t,
		"text.gz", strings.Repeat(gzipped(strings.Repeat("1,2\n", 1<<18)), 100),
		"cube.hdr", "ENVI\nsamples=2048\nlines=2048\nbands=1\ndata type=1\ninterleave=bip", "cube", zeros,
		"array.npy", string(npz.Header{Descr: "|u1", Shape: []int{side, side}}.Encode())+zeros,
		"array.mat", matHeader+compressedMATVariable("huge", side, side),
		"vector.rds", "X\n\x00\x00\x00\x02\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00\x0d\x00\x20\x00\x00"+zeros+zeros,
		"sparse.mtx", "%%MatrixMarket matrix coordinate pattern general\n1 1 3000000\n"+strings.Repeat("1 1\n", 3e6),
		"images/a.png", picture.String(), "sound.wav", wav.String())
	defer memory.Simulate(free)()
	for _, name := range []string{"text.gz", "cube.hdr", "array.npy", "array.mat", "vector.rds", "sparse.mtx", "images", "sound.wav"} {
		used := bytesAllocatedBy(func() {
			_, err := datasets.Open(filepath.Join(folder, name))
			wantError(t, err, name, "GB of memory")
		})
		if used > free {
			t.Errorf("%s: %d bytes were allocated before it was refused", name, used)
		}
	}
}

func TestHugeENVICubeIsRefusedFromItsHeader(t *testing.T) {
	header, err := os.ReadFile(testenv.Path(t, "cases/limits/over.hdr"))
	if err != nil {
		t.Fatal(err)
	}
	folder := writeFiles(t, "over.hdr", string(header), "over.img", "")
	if err := os.Truncate(filepath.Join(folder, "over.img"), 3.2e9); err != nil {
		t.Fatal(err)
	}
	used := bytesAllocatedBy(func() {
		_, err := datasets.Open(filepath.Join(folder, "over.hdr"))
		wantError(t, err, "limit of 1073741824 cells", "datasets.Map")
	})
	if used > 1<<20 {
		t.Errorf("%d bytes were allocated", used)
	}
}
