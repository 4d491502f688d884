package datasets

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/nmfkit"
)

const gillisCredit = `file from N. Gillis, "Nonnegative Matrix Factorization" (SIAM, 2020)`

// Faces downloads the CBCL faces: 2429 pictures (rows) of 19×19 pixels. They
// are negatives, as in the literature: a large value is dark.
func Faces() (*nmfkit.Data, error) {
	const side = 19
	file, err := fetchMatrices(facesFile, matVariable{"X", side * side, 2429})
	if err != nil {
		return nil, err
	}
	return nmfkit.NewData(mat.DenseCopyOf(file[0].T())).WithInfo(nmfkit.Info{
		Name: "CBCL faces", Quantity: "darkness",
		Credit:  "MIT Center for Biological and Computational Learning, Face Database #1; " + gillisCredit,
		Rows:    nmfkit.Dimension{Noun: "face"},
		Columns: nmfkit.Dimension{Noun: "pixel", Image: &nmfkit.Image{Height: side, Width: side, ColumnMajor: true}},
	}), nil
}

// Classic downloads the sparse counts of 41681 terms in 7094 abstracts (rows),
// whose classes are the four collections that they come from. The terms have no names.
func Classic() (*nmfkit.Data, error) {
	const documents = 7094
	file, err := fetchMatrices(classicFile, matVariable{"X", documents, 41681}, matVariable{"classid", documents, 1})
	if err != nil {
		return nil, err
	}
	truth := &nmfkit.Truth{Names: []string{"Cranfield", "Medline", "CACM", "CISI"}, Classes: make([]int, documents)}
	for i := range documents {
		truth.Classes[i] = int(file[1].At(i, 0)) - 1
	}
	return file[0].WithInfo(nmfkit.Info{
		Name: "Classic", Quantity: "count", Truth: truth,
		Credit: "The SMART collections, as prepared for CLUTO and by Zhong and Ghosh (2005); " + gillisCredit,
		Rows:   nmfkit.Dimension{Noun: "document"}, Columns: nmfkit.Dimension{Noun: "term"},
	}), nil
}

// Minerals downloads the USGS spectral library of 1995: 498 named spectra (rows),
// most of them of minerals, in the 224 channels of AVIRIS, by rising wavelength.
func Minerals() (*nmfkit.Data, error) {
	// The file's columns are the wavelength, the resolution, the channel, and then the spectra.
	const channels, first, spectra = 224, 3, 498
	file, err := fetchMatrices(mineralsFile, matVariable{"datalib", channels, first + spectra}, matVariable{"names", first + spectra, 29})
	if err != nil {
		return nil, err
	}
	library, letters := file[0], file[1]
	names := make([]string, spectra)
	for i := range names {
		var name []byte
		for _, code := range mat.Row(nil, first+i, letters) {
			name = append(name, byte(code))
		}
		names[i] = strings.Join(strings.Fields(string(name)), " ")
	}
	// The sensor's four spectrometers overlap, so its channels are not in order.
	wavelengths, order := mat.Col(nil, 0, library), make([]int, channels)
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(wavelengths[a], wavelengths[b]) })
	slices.Sort(wavelengths)
	cells := tabulate(spectra, channels, func(i, j int) float64 { return library.At(order[j], first+i) })
	return nmfkit.NewData(cells).WithInfo(nmfkit.Info{
		Name: "USGS minerals", Quantity: "reflectance",
		Credit:  "US Geological Survey digital spectral library (Clark et al.), 1995 AVIRIS convolution",
		Rows:    nmfkit.Dimension{Noun: "mineral", Names: names},
		Columns: nmfkit.Dimension{Noun: "band", Axis: &nmfkit.Axis{Name: "wavelength", Unit: "µm", Values: wavelengths}},
	}), nil
}
