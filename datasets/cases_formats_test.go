package datasets_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// openFormatCase opens "name" or "name variable" among the files that were once misread or refused.
func openFormatCase(t *testing.T, spec string) (*nmfkit.Data, error) {
	return openSpec(testenv.Path(t, "cases"), spec)
}

func TestFormatCasesByShapeAndSum(t *testing.T) {
	for spec, want := range map[string]struct {
		rows, cols int
		sum        float64
		sparse     bool
	}{
		"hdf5/cells.h5ad":                                {4, 8, 2702, true},
		"hdf5/cube_v73.mat Y":                            {3, 4, 66, false},
		"10x-antibody/folder":                            {4, 6, 2177, true},
		"10x-antibody/folder all":                        {4, 8, 54677, true},
		"10x-antibody/folder Antibody Capture":           {4, 2, 52500, true},
		"tiff-stack/folder/stack.tif":                    {20, 6, 244858, false},
		"tiff-float/folder":                              {3, 20, 32.74377836380154, false},
		"tiff-stack/folder":                              {6, 20, 244858.0 / math.MaxUint16, false},
		"r-s4-objects/seurat_like.rds":                   {4, 3, 46, true},
		"r-s4-objects/seurat_like.rds assays.RNA.counts": {4, 3, 46, true},
		"r-s4-objects/expressionset.rds":                 {4, 3, 46, false},
		"r-s4-objects/dgeMatrix.rds":                     {4, 3, 46, false},
		"r-s4-objects/tm_dtm.rds":                        {3, 4, 11, true},
	} {
		t.Run(spec, func(t *testing.T) {
			d := must(t)(openFormatCase(t, spec))
			wantShape(t, d, want.rows, want.cols)
			wantNear(t, "the sum", mat.Sum(d), want.sum, 1e-12)
			if d.IsSparse() != want.sparse {
				t.Errorf("IsSparse is %v", d.IsSparse())
			}
		})
	}
}

func TestFormatCasesByContent(t *testing.T) {
	const genes, small = "[g1 g2 g3 g4] [s1 s2 s3] [5 1 4; 0 2 6; 3 0 9; 8 7 1]", "[a b] [x y z] [1 3 5; 0 0 6]"
	for spec, want := range map[string]string{
		"envi-frame-offsets/e_frame.hdr": "[] [] [0 1 2; 3 4 5; 6 7 8; 9 10 11]",
		"r-s4-objects/seurat_like.rds":   genes, "r-s4-objects/expressionset.rds": genes, "r-s4-objects/dgeMatrix.rds": genes,
		"r-s4-objects/tm_dtm.rds": "[a b c] [w x y z] [2 0 1 0; 0 4 0 0; 1 0 0 3]",
		"r-integer64/int64df.rds": "[a b c] [n k v] [1 NaN 1.5; 2 -1 2; 3 5 3]",
		"r-small/table1.rds":      "[a b] [] [2; 1]",
		"r-small/latin1.rds":      "[a b] [é Ã© ü] [1 3 5; 0 0 6]",
		"r-small/dtm.rds":         "[a b] [x y z] [1 0 3; 0 2 0]",
		"r-small/seed.rda":        small, "r-small/zstd.rds": small, "r-workspace-bytecode/withglm.rds m": small,
		"r-workspace-bytecode/image.RData m": "[] [] [1 3 5; 2 4 6]",
		"png-alpha":                          "[1.png] [] [0 1 1 1]",
	} {
		t.Run(spec, func(t *testing.T) { wantContent(t, must(t)(openFormatCase(t, spec)), want) })
	}
}

func TestFormatCasesOfImagesAndSound(t *testing.T) {
	turned := must(t)(openFormatCase(t, "jpeg-exif-orientation"))
	if !slices.Equal(mat.Row(nil, 0, turned), mat.Row(nil, 1, turned)) {
		t.Error("the turned JPEG differs from the upright one")
	}
	webp := must(t)(openFormatCase(t, "webp-lossy-range"))
	if black, white := mat.Row(nil, 0, webp), mat.Row(nil, 1, webp); slices.Max(black) != 0 || slices.Min(white) != 1 {
		t.Errorf("black is %v, and white %v", black, white)
	}
	if d := must(t)(openFormatCase(t, "wav-sox-pipe/pipe_sox.wav")); len(d.Info().Sound.Samples) != 4000 {
		t.Errorf("there are %d samples, want 4000", len(d.Info().Sound.Samples))
	}
}

func TestFormatCasesOfENVIHeaders(t *testing.T) {
	d := must(t)(openFormatCase(t, "envi-comment-in-list/e_nl2.hdr"))
	if axis := d.Info().Columns.Axis; axis == nil || !slices.Equal(axis.Values, []float64{400, 500, 600}) {
		t.Errorf("the axis is %v", axis)
	}
	if d := must(t)(openFormatCase(t, "envi-frame-offsets/e_frame.img")); len(d.Info().Notes) > 0 {
		t.Errorf("the frame offsets were taken for spare bytes: %v", d)
	}
	_, err := openFormatCase(t, "envi-beside-tiff/e_tif.tif.hdr")
	wantError(t, err, "file type = TIFF")
	_, err = openFormatCase(t, "envi-beside-tiff/e_tif.tif")
	wantError(t, err, "single image")
}
