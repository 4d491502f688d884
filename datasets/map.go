package datasets

import (
	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/raster"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Map gives the same data as [Open] for a .npy file, an ENVI cube, or a sparse
// matrix that SciPy saved as an .npz file in the format csr or csc. It maps the
// file in place of reading it, so it may be larger than memory. The file must
// not be compressed, nor change while it is in use. [nmfkit.Data.Close] releases it.
// Its transpose, [nmfkit.Data.T], copies nothing either.
func Map(path string) (*nmfkit.Data, error) {
	return load(path, nil, format.OpenInPlace, mapCells)
}

func mapCells(f format.Format, file *format.File, _ format.Options) (*nmfkit.Data, error) {
	if f.Map != nil {
		return f.Map(file)
	}
	if f.Locate == nil {
		return nil, format.ErrNotMappable
	}
	cells, err := f.Locate(file)
	if err != nil {
		return nil, err
	}
	mapped, err := raster.Map(cells.Path, cells.Layout)
	if err != nil {
		return nil, err
	}
	return nmfkit.NewData(mapped).WithInfo(cells.Info), nil
}
