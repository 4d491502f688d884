package datasets

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/download"
	"github.com/nmfkit/nmfkit/nmfkit"
)

const zhuCredit = `ground truth from F. Zhu, "Hyperspectral Unmixing: Ground Truth Labeling, Datasets, Benchmark Performances and Survey"; ` +
	"for research and education"

// scene is a square hyperspectral image whose pixels run down the columns first.
type scene struct {
	name, credit string
	side         int
	bands        nmfkit.Axis
	truthFile    download.File
	materials    []string
	// truthScale takes the true spectra to the units of the image.
	truthScale float64
}

// window is a rectangle of pixels.
type window struct{ top, left, height, width int }

func jasperScene() scene {
	return scene{
		name: "Jasper Ridge", credit: "NASA/JPL AVIRIS; " + zhuCredit, side: 100,
		// The sensor has 224 channels. Those that the atmosphere spoils were removed.
		bands:     nmfkit.Axis{Name: "AVIRIS channel", Values: slices.Concat(span(4, 107), span(113, 153), span(167, 219))},
		truthFile: jasperTruthFile, materials: []string{"tree", "water", "dirt", "road"}, truthScale: 5000,
	}
}

func urbanScene() scene {
	return scene{
		name: "Urban", credit: "US Army Corps of Engineers HYDICE; " + zhuCredit, side: 307,
		bands:     nmfkit.Axis{Name: "band", Values: span(1, 162)},
		truthFile: urbanTruthFile, materials: []string{"asphalt", "grass", "tree", "roof", "metal", "dirt"}, truthScale: 1000,
	}
}

// Jasper downloads the Jasper Ridge scene: 100×100 pixels (rows) in 198 bands,
// with the spectra and the abundances of tree, water, dirt and road. Negative
// cells are set to 0. Row y + 100·x is the pixel y from the top and x from the left.
func Jasper() (*nmfkit.Data, error) {
	s := jasperScene()
	return jasperWindow(s, s.whole())
}

// JasperRegion downloads one of the two patches of [Jasper] that Ang, Hamed and
// De Sterck study: region 1 is 8×8 pixels of trees and dirt, and region 2 is
// 10×10 pixels of water. The truth holds those materials only.
func JasperRegion(region int) (*nmfkit.Data, error) {
	s := jasperScene()
	s.name = fmt.Sprintf("%s, region %d", s.name, region)
	switch region {
	case 1:
		return jasperWindow(s, window{top: 62, left: 0, height: 8, width: 8})
	case 2:
		return jasperWindow(s, window{top: 10, left: 30, height: 10, width: 10})
	}
	return nil, fmt.Errorf("datasets: Jasper has no region %d: pass 1 (trees and dirt) or 2 (water)", region)
}

func jasperWindow(s scene, w window) (*nmfkit.Data, error) {
	file, err := fetchMatrices(jasperFile, matVariable{"X", s.side * s.side, len(s.bands.Values)})
	if err != nil {
		return nil, err
	}
	cube, stored := file[0], file[0].Info().Rows.Image
	return s.cut(w, func(y, x, band int) float64 { return max(0, cube.At(stored.Index(y, x), band)) })
}

// Samson downloads the Samson scene: 95×95 pixels (rows) in 156 bands, with the
// spectra and the abundances of rock, tree and water. Each true spectrum has a
// maximum of about 1, not the scene's scale: compare them by angle.
func Samson() (*nmfkit.Data, error) {
	s := scene{
		name: "Samson", credit: "Scene and " + zhuCredit, side: 95,
		bands:     nmfkit.Axis{Name: "band", Values: span(1, 156)},
		truthFile: samsonTruthFile, materials: []string{"rock", "tree", "water"}, truthScale: 1,
	}
	return s.fromBands(samsonFile, "V")
}

// Urban downloads the Urban scene: 307×307 pixels (rows) in 162 bands, with the
// spectra and the abundances of six materials. The file is verified by its git
// blob id and its shape, but this download has never been tested. See [UrbanCrop].
func Urban() (*nmfkit.Data, error) { return urbanScene().fromBands(urbanFile, "X") }

// UrbanCrop downloads 80×100 pixels of [Urban]: rows 0 to 79 and columns 186 to
// 285. Of its six materials, roof and metal are nearly absent.
func UrbanCrop() (*nmfkit.Data, error) {
	s, w := urbanScene(), window{top: 0, left: 186, height: 80, width: 100}
	s.name += " (crop)"
	file, err := fetchMatrices(urbanCropFile, matVariable{"data", w.height * w.width, len(s.bands.Values)})
	if err != nil {
		return nil, err
	}
	cube, transposed := file[0], file[0].Info().Rows.Image
	return s.cut(w, func(y, x, band int) float64 { return cube.At(transposed.Index(x-w.left, y-w.top), band) })
}

func (s scene) whole() window { return window{height: s.side, width: s.side} }

// fromBands reads the whole scene from a variable of bands × pixels.
func (s scene) fromBands(source download.File, variable string) (*nmfkit.Data, error) {
	file, err := fetchMatrices(source, matVariable{variable, len(s.bands.Values), s.side * s.side})
	if err != nil {
		return nil, err
	}
	return s.cut(s.whole(), func(y, x, band int) float64 { return file[0].At(band, y+s.side*x) })
}

// cut returns a window of the scene, with the truth of each material that prevails somewhere in it.
func (s scene) cut(w window, at func(y, x, layer int) float64) (*nmfkit.Data, error) {
	bands, k := len(s.bands.Values), len(s.materials)
	file, err := fetchMatrices(s.truthFile, matVariable{"A", k, s.side * s.side}, matVariable{"M", bands, k})
	if err != nil {
		return nil, err
	}
	abundances, spectra := file[0], file[1]
	shares := w.pixels(k, func(y, x, material int) float64 { return abundances.At(material, y+s.side*x) })
	classes := largestOfEachRow(shares)
	present := slices.Compact(slices.Sorted(slices.Values(classes)))
	truth := &nmfkit.Truth{
		W:       tabulate(len(classes), len(present), func(i, j int) float64 { return shares.At(i, present[j]) }),
		H:       tabulate(len(present), bands, func(i, j int) float64 { return s.truthScale * spectra.At(j, present[i]) }),
		Classes: classes,
	}
	for i, material := range classes {
		classes[i] = slices.Index(present, material)
	}
	for _, material := range present {
		truth.Names = append(truth.Names, s.materials[material])
	}
	return nmfkit.NewData(w.pixels(bands, at)).WithInfo(nmfkit.Info{
		Name: s.name, Credit: s.credit, Quantity: "reflectance", Truth: truth,
		Rows:    nmfkit.Dimension{Noun: "pixel", Image: &nmfkit.Image{Height: w.height, Width: w.width, ColumnMajor: true}},
		Columns: nmfkit.Dimension{Noun: "band", Axis: &s.bands},
	}), nil
}

// pixels gives a row to each pixel of the window, down the columns first.
func (w window) pixels(layers int, at func(y, x, layer int) float64) *mat.Dense {
	return tabulate(w.height*w.width, layers, func(pixel, layer int) float64 {
		return at(w.top+pixel%w.height, w.left+pixel/w.height, layer)
	})
}

func largestOfEachRow(m *mat.Dense) []int {
	largest := make([]int, m.RawMatrix().Rows)
	for i := range largest {
		largest[i] = floats.MaxIdx(m.RawRowView(i))
	}
	return largest
}
