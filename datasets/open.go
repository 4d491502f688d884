package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/internal/progress"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Open reads a matrix from a file or a folder, whose format it tells from the content:
//
//   - CSV, TSV and whitespace tables, Excel workbooks (.xlsx), GCT and GEO series matrices
//   - JCAMP-DX, and a folder with one spectrum in each file
//   - NumPy's .npy and .npz, with SciPy's sparse matrices; Matrix Market
//   - HDF5: AnnData's .h5ad, Loom, and any array of numbers by its path
//   - 10x Genomics folders and .h5 files, as cells × genes
//   - MATLAB's .mat, up to version 7.3; R's .rds and .rda, with Seurat and Bioconductor objects
//   - ENVI cubes, TIFF stacks, a folder of images, and WAV, as a spectrogram
//
// A file may be compressed with gzip, bzip2, xz or zstd. A matrix comes back as it is
// stored, and a cube as pixels × bands. A table's text, ids, times and totals become
// names and labels. The data's notes list what was guessed or set aside, and its
// warnings what may not be data; a model repeats the warnings. What cannot
// be told is an error, which names the [Option] that settles it.
//
// An error is of the kind [nmfkit.ErrFormat] if the file is damaged, ambiguous or of a
// format that is not read; [nmfkit.ErrSetting] if an option does not fit it; and
// [nmfkit.ErrMemory] if it is too large. One of the system keeps its identity, such as [fs.ErrNotExist].
//
// While a large file is read, a line on the standard error says so every five seconds.
func Open(path string, opts ...Option) (*nmfkit.Data, error) {
	return load(path, opts, format.OpenStream, readCells)
}

// Read is [Open] for what is left of r, such as the body of a response or an embedded file. It takes
// every format that is a single file. A reader that is also an [io.ReaderAt] and an [io.Seeker]
// is read in place. Any other is first read into memory, up to 4 GiB.
func Read(r io.Reader, opts ...Option) (*nmfkit.Data, error) {
	if r == nil {
		return nil, errkind.Errorf(errkind.ErrData, "datasets: the reader is nil: pass an open file or another io.Reader")
	}
	file, err := format.FromReader(r)
	if file == nil && err != nil {
		return nil, fmt.Errorf("datasets: %w", err) // The reader's own error has no kind.
	}
	var d *nmfkit.Data
	if err == nil {
		d, err = interpret(file, opts, readCells)
	}
	if err != nil {
		return nil, fmt.Errorf("datasets: %w", withKind(err))
	}
	return d, nil
}

// A loader reads or maps a file whose format is known.
type loader func(format.Format, *format.File, format.Options) (*nmfkit.Data, error)

func readCells(f format.Format, file *format.File, o format.Options) (*nmfkit.Data, error) {
	d, err := f.Read(file, o)
	if err != nil || slices.Contains(f.Takes, "Missing") {
		return d, err
	}
	return format.WithMissing(d, o)
}

// load opens a path, and names the data after it.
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

// interpret detects the format of a file, and loads it as the options say.
func interpret(file *format.File, opts []Option, cells loader) (*nmfkit.Data, error) {
	reporter := progress.Start(os.Stderr, "reading "+cmp.Or(file.Path, "the data"), "cells")
	defer reporter.Stop()
	f, err := formatOf(file)
	if err != nil {
		return nil, err
	}
	o, err := applyOptions(opts, f)
	if err != nil {
		return nil, err
	}
	o.Progress = reporter
	d, err := cells(f, file, o)
	if err != nil || !o.Transpose {
		return d, err
	}
	return format.Note(nmfkit.NewData(d.T()), "rows and columns are then exchanged, as asked"), nil
}

// explain adds the path to an error.
func explain(path string, err error) error {
	if !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("datasets: %s: %w", path, withKind(err))
	}
	absolute, absErr := filepath.Abs(path)
	if absErr == nil && absolute != path {
		return fmt.Errorf("datasets: %w: check the path, which leads to %s", err, absolute)
	}
	return fmt.Errorf("datasets: %w: check the path", err)
}

// withKind blames the file's content for an error that has no kind, and is not the system's.
func withKind(err error) error {
	if _, isSystemError := errors.AsType[*fs.PathError](err); isSystemError {
		return err
	}
	return errkind.Default(errkind.ErrFormat, err)
}
