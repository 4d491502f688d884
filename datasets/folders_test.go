package datasets_test

import (
	"bytes"
	"encoding/binary"
	"image"
	"image/png"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/audio"
)

func TestTenXFolder(t *testing.T) {
	const counts = "%%MatrixMarket matrix coordinate integer general\n3 2 2\n1 1 4\n3 2 9\n"
	const barcodes, genes = "AA-1\nAC-1\n", "E1\tCD4\nE2\tCD8\nE3\tLYZ\n"
	for _, files := range [][]string{
		{"matrix.mtx", counts, "barcodes.tsv", barcodes, "genes.tsv", genes},
		{"GSM1_matrix.mtx.gz", gzipped(counts), "GSM1_barcodes.tsv.gz", gzipped(barcodes), "GSM1_features.tsv.gz", gzipped(genes)},
	} {
		d := must(t)(datasets.Open(writeFiles(t, files...)))
		wantContent(t, d, "[AA-1 AC-1] [CD4 CD8 LYZ] [4 0 0; 0 0 9]")
		if !d.IsSparse() {
			t.Error("the counts were made dense")
		}
	}
	_, err := datasets.Open(writeFiles(t, "matrix.mtx", counts, "barcodes.tsv", barcodes))
	wantError(t, err, "features.tsv")
	_, err = datasets.Open(writeFiles(t, "matrix.mtx", counts, "barcodes.tsv", "AA-1\n", "genes.tsv", genes))
	wantError(t, err, "barcodes.tsv has 1 lines")
	_, err = datasets.Open(writeFiles(t, "a_matrix.mtx", counts, "b_matrix.mtx", counts))
	wantError(t, err, "datasets.Variable", "b_matrix.mtx")
}

func TestTenXFolderWithSeveralTypesOfFeature(t *testing.T) {
	folder := writeFiles(t, "matrix.mtx", "%%MatrixMarket matrix coordinate integer general\n3 1 3\n1 1 4\n2 1 900\n3 1 6\n",
		"barcodes.tsv", "A\n", "features.tsv", "E1\tCD4\tGene Expression\nP1\tCD3\tAntibody Capture\nE3\tLYZ\tGene Expression\n")
	d := must(t)(datasets.Open(folder))
	wantContent(t, d, "[A] [CD4 LYZ] [4 6]")
	wantInSummary(t, d, "leaves out 1 feature", "Antibody Capture")
	wantContent(t, must(t)(datasets.Open(folder, datasets.Variable("Antibody Capture"))), "[A] [CD3] [900]")
	wantContent(t, must(t)(datasets.Open(folder, datasets.Variable("matrix.mtx/all"))), "[A] [CD4 CD3 LYZ] [4 900 6]")
}

func TestWAVWrittenToAPipe(t *testing.T) {
	var wav bytes.Buffer
	if err := audio.WriteWAV(&wav, make([]float64, 100), 8000); err != nil {
		t.Fatal(err)
	}
	for size, whole := range map[uint32]bool{0: true, 0x7fff0000: true, 0x7ffff000: true, 0x80000000: true, 0xffffffff: true, 1000: false} {
		content := slices.Clone(wav.Bytes())
		binary.LittleEndian.PutUint32(content[4:], size)
		binary.LittleEndian.PutUint32(content[40:], size)
		d, err := datasets.ReadBytes(content)
		if !whole {
			wantError(t, err, "cut short")
		} else if n := len(must(t)(d, err).Info().Sound.Samples); n != 100 {
			t.Errorf("with a size of %#x there are %d samples", size, n)
		}
	}
}

func TestImageFolder(t *testing.T) {
	var picture bytes.Buffer
	if err := png.Encode(&picture, &image.Gray{Pix: []byte{255, 0}, Stride: 2, Rect: image.Rect(0, 0, 2, 1)}); err != nil {
		t.Fatal(err)
	}
	d := must(t)(datasets.Open(writeFiles(t,
		"a/10.PNG", picture.String(), "a/2.pgm", "P5 2 1 255\n\x00\x33", "b/1.pgm", "P2\n# text\n2 1\n5\n5 1\n", "README", "", ".hidden.png", "")))
	wantContent(t, d, "[a/2.pgm a/10.PNG b/1.pgm] [] [0 0.2; 1 0; 1 0.2] folder[a a b]")
	if im := d.Info().Columns.Image; im.Height != 1 || im.Width != 2 || !strings.Contains(d.String(), "README") {
		t.Errorf("the layout is %v, and the summary %v", im, d)
	}
	for want, files := range map[string][]string{
		"one size":  {"a.png", picture.String(), "b.pgm", "P5 1 1 255\n\x00"},
		"b.png":     {"a.png", picture.String(), "b.png", picture.String()[:40]},
		"cut short": {"a.pgm", "P5 8000 8000 255\n\x00"},
		"no images": {"a.csv", "1"},
	} {
		_, err := datasets.Open(writeFiles(t, files...))
		wantError(t, err, want)
	}
}

func TestWAVOpensAsASpectrogram(t *testing.T) {
	const rate, pitch = 8000, 1000
	tone := make([]float64, rate)
	for i := range tone {
		tone[i] = 0.5 * math.Sin(2*math.Pi*pitch*float64(i)/rate)
	}
	var wav bytes.Buffer
	if err := audio.WriteWAV(&wav, tone, rate); err != nil {
		t.Fatal(err)
	}
	d := must(t)(openText(t, wav.String()))
	info := d.Info()
	if peak := info.Columns.Axis.Values[floats.MaxIdx(mat.Row(nil, 3, d))]; peak != pitch {
		t.Errorf("the peak is at %v Hz", peak)
	}
	if !slices.EqualFunc(info.Sound.Samples, tone, func(a, b float64) bool { return math.Abs(a-b) < 1e-4 }) {
		t.Error("the sound differs")
	}
}
