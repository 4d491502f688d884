package datasets_test

import (
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets"
)

func TestTIFFCubes(t *testing.T) {
	want := mat.NewDense(18*20, 5, nil)
	for p := range want.RawMatrix().Data {
		want.RawMatrix().Data[p] = float64(7 * p % 101)
	}
	paths, _ := filepath.Glob("testdata/images/cubes/*.tif")
	if len(paths) != 12 {
		t.Errorf("there are %d fixtures, want 12", len(paths))
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			d := must(t)(datasets.Open(path))
			if image := d.Info().Rows.Image; !mat.Equal(d, want) || image.Height != 18 {
				t.Errorf("the layout is %v, and the first pixels are %v %v", image, mat.Row(nil, 0, d), mat.Row(nil, 1, d))
			}
		})
	}
	d := must(t)(openFixture("images/overview.tif"))
	wantContent(t, d, "[] [] [1 3; NaN 4]")
	wantInSummary(t, d, "overviews", "-9 are missing")
	wantShape(t, must(t)(openFixture("images/sizes.tif 1x2")), 2, 2)
	for file, want := range map[string]string{"jpeg.tif": "JPEG compression", "volume.tif": "ImageDepth", "kinds/palette.tif": "pass the folder"} {
		_, err := openFixture("images/" + file)
		wantError(t, err, want)
	}
}

func TestFolderOfTIFFsOnDifferentScalesWarns(t *testing.T) {
	d := must(t)(openFixture("images/cubes"))
	wantShape(t, d, 12*5, 18*20)
	wantInSummary(t, d, "scales may differ")
	for name, want := range map[string]float64{"pages.tif page 2": 7.0 / 255, "float-predictor.tif band 2": 7} {
		wantNear(t, name, d.At(slices.Index(d.RowNames(), name), 0), want, 1e-12)
	}
}

func TestImagesAreTurnedUpright(t *testing.T) {
	d := must(t)(openFixture("images/turned"))
	wantShape(t, d, 8, 16*24)
	wantInSummary(t, d, "turned upright, as their orientation says: 7 images")
	for i, name := range d.RowNames() {
		if !floats.EqualApprox(mat.Row(nil, i, d), mat.Row(nil, 0, d), 0.02) {
			t.Errorf("%s differs from the upright image", name)
		}
	}
}

func TestEveryKindOfImageShowsTheSamePixels(t *testing.T) {
	for folder, notes := range map[string][]string{"kinds": {"laid on white", "first frame is read of 1 animation"}, "chalk": {"laid on black"}} {
		d := must(t)(openFixture("images/" + folder))
		wantInSummary(t, d, notes...)
		for i, name := range d.RowNames() {
			if row := mat.Row(nil, i, d); !floats.EqualApprox(row, []float64{0, 1, 1, 0}, 1.0/255) {
				t.Errorf("%s is %v", name, row)
			}
		}
	}
}
