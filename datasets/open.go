package datasets

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Open reads a matrix from a file or a folder, whose format it tells from the content:
//
//   - CSV, TSV and whitespace tables, Excel workbooks (.xlsx), GCT and GEO series matrices
//   - JCAMP-DX, and a folder with one spectrum in each file
//   - NumPy's .npy and .npz, with SciPy's sparse matrices
//   - MATLAB's .mat, up to version 7; R's .rds and .rda
//   - Matrix Market, and a 10x Genomics folder, as cells × genes
//   - ENVI cubes, a folder of images, and WAV, as a spectrogram
//
// A file may be packed with gzip, bzip2 or xz. A matrix comes back as it is
// stored, and a cube as pixels × bands. A table's text, ids, times and totals become
// names and labels. The data's notes list what was guessed or set aside, and its
// warnings what may not be data; a model repeats the warnings. What cannot
// be told is an error, which names the [Option] that settles it.
func Open(path string, opts ...Option) (*nmfkit.Data, error) {
	return load(path, opts, format.Open, readCells)
}

// A loader makes data of a file whose format is known.
type loader func(format.Format, *format.File, format.Options) (*nmfkit.Data, error)

func readCells(f format.Format, file *format.File, o format.Options) (*nmfkit.Data, error) {
	return f.Read(file, o)
}

// load is the way from a path to data that is named after it.
func load(path string, opts []Option, open func(string) (*format.File, error), cells loader) (*nmfkit.Data, error) {
	file, err := open(path)
	if err != nil {
		return nil, explain(path, err)
	}
	defer file.Close()
	d, err := interpret(file, opts, cells)
	if err != nil {
		return nil, explain(path, err)
	}
	info := d.Info()
	info.Name = filepath.Base(path)
	return d.WithInfo(info), nil
}

// interpret tells the format of a file, and loads it as the options say.
func interpret(file *format.File, opts []Option, cells loader) (*nmfkit.Data, error) {
	f, err := formatOf(file)
	if err != nil {
		return nil, err
	}
	s, err := settle(opts, f)
	if err != nil {
		return nil, err
	}
	d, err := cells(f, file, s.Options)
	if err != nil || !s.transpose {
		return d, err
	}
	return format.Note(nmfkit.NewData(d.T()), "rows and columns are then exchanged, as asked"), nil
}

// explain puts the path on an error.
func explain(path string, err error) error {
	if _, statErr := errors.AsType[*fs.PathError](err); statErr && errors.Is(err, fs.ErrNotExist) {
		if whole, failed := filepath.Abs(path); failed == nil && whole != path {
			return fmt.Errorf("datasets: %w: check the path, which leads to %s", err, whole)
		}
		return fmt.Errorf("datasets: %w: check the path", err)
	}
	return fmt.Errorf("datasets: %s: %w", path, err)
}
