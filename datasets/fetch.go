package datasets

import (
	"context"
	"fmt"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/matfile"
	"github.com/nmfkit/nmfkit/internal/download"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// fetch downloads a file if need be, and parses it.
func fetch[T any](file download.File, parse func(content []byte) (T, error)) (result T, err error) {
	content, err := download.Get(context.Background(), file)
	if err != nil {
		return result, fmt.Errorf("datasets: %w", err)
	}
	result, err = parse(content)
	if err != nil {
		err = fmt.Errorf("datasets: %s: %w", file.Name, err)
	}
	return result, err
}

// matVariable is a variable of a pinned MAT file, and its shape as a matrix.
type matVariable struct {
	name       string
	rows, cols int
}

// fetchMatrices returns the wanted variables of a MAT file, in order.
func fetchMatrices(file download.File, wanted ...matVariable) ([]*nmfkit.Data, error) {
	return fetch(file, func(content []byte) ([]*nmfkit.Data, error) {
		variables, err := matfile.Parse(content)
		if err != nil {
			return nil, err
		}
		matrices := make([]*nmfkit.Data, len(wanted))
		for i, w := range wanted {
			matrices[i], err = format.Choose(variables, w.name)
			if err != nil {
				return nil, err
			}
			if rows, cols := matrices[i].Dims(); rows != w.rows || cols != w.cols {
				return nil, fmt.Errorf("%s is %d×%d, where %d×%d was expected", w.name, rows, cols, w.rows, w.cols)
			}
		}
		return matrices, nil
	})
}
