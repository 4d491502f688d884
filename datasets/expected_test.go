package datasets_test

import (
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/audio"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// The table lists what SciPy, NumPy and others read from files that many programs wrote.
func TestFormatsAgainstReferenceReaders(t *testing.T) {
	table, err := os.ReadFile(testenv.Path(t, "formats/expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(table)) {
		fields := strings.Split(line, "\t")
		if len(fields) < 6 || fields[0] == "file" {
			continue
		}
		file, variable, kind, shape := fields[0], fields[1], fields[2], fields[3]
		t.Run(file+" "+variable, func(t *testing.T) {
			d, err := openReference(t, file, variable)
			for word, refusal := range map[string]string{"text": "text", "complex": "complex", "0x0": "empty"} {
				if strings.Contains(kind+" "+shape, word) {
					wantError(t, err, refusal)
					return
				}
			}
			rows, cols := must(t)(d, err).Dims()
			got := format.Shape(rows, cols)
			if image := d.Info().Rows.Image; image != nil {
				got = format.Shape(image.Height, image.Width, cols)
			}
			if want := strings.NewReplacer("x", "×", "scalar", "1×1").Replace(shape); got != want {
				t.Errorf("the shape is %s, want %s", got, want)
			}
			plain, weighted := sums(d)
			for i, got := range []float64{plain, weighted} {
				if want, err := strconv.ParseFloat(fields[4+i], 64); err != nil || !(math.Abs(got-want) <= 1e-10*(1+math.Abs(want))) {
					t.Errorf("sum %d is %v, want %s", i, got, fields[4+i])
				}
			}
		})
	}
}

func openReference(t *testing.T, file, variable string) (*nmfkit.Data, error) {
	path := testenv.Path(t, "formats/"+file)
	switch {
	case strings.HasPrefix(file, "wav/"):
		must(t)(datasets.Open(path))
		content, err := os.ReadFile(path)
		if err != nil {
			return nil, err
		}
		clip, err := audio.ReadWAV(content)
		if err != nil {
			return nil, err
		}
		return nmfkit.NewData(mat.NewDense(len(clip.Samples)/clip.Channels, clip.Channels, clip.Samples)), nil
	case variable == "" || strings.Contains(variable, " "):
		return datasets.Open(path)
	}
	return datasets.Open(path, datasets.Variable(variable))
}
