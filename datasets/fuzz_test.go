package datasets_test

import (
	"bytes"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// wantSound holds for any input: either an error, or data whose description fits it.
func wantSound(t *testing.T) func(*nmfkit.Data, error) {
	return func(d *nmfkit.Data, err error) {
		if err == nil {
			rows, cols := must(t)(d, nil).Dims()
			d.At(rows-1, cols-1)
		}
	}
}

// fuzzMemory is all that a damaged file may claim, since a few bytes can stand for any number of fill values.
const fuzzMemory = 100e6

// fuzzFiles starts from fixtures, unpacked so that mutations reach the parser.
func fuzzFiles(f *testing.F, pattern string, variables ...string) {
	paths, _ := filepath.Glob(filepath.Join("testdata", pattern))
	for _, path := range paths {
		content, err := format.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(content)
	}
	defer memory.Simulate(fuzzMemory)()
	f.Fuzz(func(t *testing.T, content []byte) {
		wantSound(t)(datasets.ReadBytes(content))
		for _, name := range variables {
			wantSound(t)(datasets.ReadBytes(content, datasets.Variable(name)))
		}
	})
}

func TestAnyOneDamagedByteNeverPanics(t *testing.T) {
	defer memory.Simulate(fuzzMemory)()
	for name, variable := range map[string]string{
		"v4.mat": "sparse", "v5.mat": "sparse", "frame.rds": "", "sparse.rds": "", "nested.rds": "", "cube.rds": "", "half-fortran.npy": "",
		"images/overview.tif": "", "r/seurat5.rds": "data",
	} {
		content, err := format.ReadFile(filepath.Join("testdata", name))
		if err != nil {
			t.Fatal(err)
		}
		var opts options
		if variable != "" {
			opts = options{datasets.Variable(variable)}
		}
		for at, original := range content {
			for _, content[at] = range []byte{0, 1, original + 1, original - 1, 0xff} {
				wantSound(t)(datasets.ReadBytes(content, opts...))
			}
			content[at] = original
		}
	}
}

func FuzzMAT(f *testing.F)      { fuzzFiles(f, "*.mat", "sparse", "dense", "run.x") }
func FuzzR(f *testing.F)        { fuzzFiles(f, "*.rd?", "frame") }
func FuzzRObjects(f *testing.F) { fuzzFiles(f, "r/*.[rR][dD]*", "counts", "dsp", "dtC", "slam") }
func FuzzHDF5(f *testing.F) {
	fuzzFiles(f, "hdf5/*.xz", "counts", "raw", "run.x", "ramps/gzip tree", "ramps/lzf extensible")
}
func FuzzTIFF(f *testing.F)  { fuzzFiles(f, "images/*/*.tif") }
func FuzzNumPy(f *testing.F) { fuzzFiles(f, "*.np?") }

func FuzzMatrixMarket(f *testing.F) {
	f.Add([]byte("%%MatrixMarket matrix coordinate pattern symmetric\n% text\n3 3 2\n3 1\n2 2\n"))
	f.Add([]byte("%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2.5\n3\n"))
	fuzzFiles(f, "*.mtx")
}

func FuzzWAV(f *testing.F) {
	var wav bytes.Buffer
	if err := audio.WriteWAV(&wav, make([]float64, 12), 8000); err != nil {
		f.Fatal(err)
	}
	f.Add(wav.Bytes())
	fuzzFiles(f, "*.wav")
}

var tableOptions = options{
	{}, datasets.Header(true), datasets.Header(false), datasets.RowNames("1"), datasets.RowNames(""), datasets.Decimal(','),
	datasets.Delimiter(' '), datasets.SkipLines(1), datasets.Missing("1", "a"), datasets.LabelColumns("2"), datasets.Encoding("gbk"),
}

func FuzzTable(f *testing.F) {
	for i, text := range []string{
		"Title\n\nid;x;y\n;mg;mg\na;1,5;1.200\n\"b\"\"\";NA;2\nTotal;1,5;1202\n\nSource",
		"# a b\n1 2e3\n3 -4%\n", ",400,410,420\r\n0,1,2,3,\r\n1,,5,6,\r\n", "\xff\xfex\x00\n\x001\x00", "x\ty\n\xe9\t1\t2\n",
		"\xff\xfe\x00\x00", "# \"\"\n1\n", // Nothing after a byte-order mark, or after a comment's mark.
	} {
		f.Add(text, uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		n := len(tableOptions)
		wantSound(t)(datasets.ReadBytes([]byte(text)))
		wantSound(t)(datasets.ReadBytes([]byte(text), tableOptions[int(choice)%n], tableOptions[int(choice)/n%n]))
	})
}

// fuzzBeside varies one file of a folder, and opens a path in it.
func fuzzBeside(f *testing.F, varied, opened string, others ...string) {
	folder := writeFiles(f, others...)
	f.Fuzz(func(t *testing.T, content string) {
		if err := os.WriteFile(filepath.Join(folder, varied), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
		wantSound(t)(datasets.Open(filepath.Join(folder, opened)))
	})
}

func FuzzENVI(f *testing.F) {
	f.Add("ENVI\nsamples=2\nlines=2\nbands=2\ndata type=2\ninterleave=bil\nheader offset=1\nwavelength={1,\n2}\nbbl={0,1}\ndata ignore value=0")
	f.Add("ENVI\nsamples=2\nlines=2\nbands=1\ndata type=4\nfile type=ENVI Spectral Library\nspectra names={a,b}")
	fuzzBeside(f, "x.hdr", "x.hdr", "x", strings.Repeat("\x01", 64))
}

func FuzzPGM(f *testing.F) {
	f.Add("P5 2 1 300\n\x00\x33\x01\x00")
	f.Add("P2\n# text\n2 1\n5\n5 1\n")
	fuzzBeside(f, "x.pgm", ".")
}

func FuzzImage(f *testing.F) {
	paths, _ := filepath.Glob("testdata/images/[kt]*/*")
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(string(content))
	}
	defer memory.Simulate(fuzzMemory)()
	fuzzBeside(f, "x.png", ".")
}

func FuzzTenX(f *testing.F) {
	f.Add("E1\tCD4\tGene\nE2\tCD8\tGene\n")
	fuzzBeside(f, "features.tsv", ".", "matrix.mtx", "%%MatrixMarket matrix coordinate integer general\n2 1 1\n1 1 4\n", "barcodes.tsv", "A\n")
}

// Tables of a few awkward fields reach the rules for headers sooner than random bytes do.
func TestAwkwardTablesNeverPanic(t *testing.T) {
	fields := []string{"", "", "1", "2", "0", "400", "1.5", "1,5", "1.234", "x", "id", "Total", "NA", "-", "#", "# a", `""`, `"`, "date", "\u00a0"}
	rng := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		var text []byte
		delimiter, width := ",;\t "[rng.IntN(4)], 1+rng.IntN(4)
		for range 1 + rng.IntN(5) {
			for j := range width + rng.IntN(7)/6 - rng.IntN(7)/6 {
				if j > 0 {
					text = append(text, delimiter)
				}
				text = append(text, fields[rng.IntN(len(fields))]...)
			}
			text = append(text, '\n')
		}
		wantSound(t)(datasets.ReadBytes(text, tableOptions[max(0, rng.IntN(2*len(tableOptions))-len(tableOptions))]))
	}
}
