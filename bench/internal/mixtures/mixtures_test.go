package mixtures

import (
	"errors"
	"testing"

	"github.com/nmfkit/nmfkit/internal/testenv"
)

func TestEachSetAgreesWithItsIndex(t *testing.T) {
	testenv.Path(t, "mixtures/index.tsv")
	sets, err := All()
	if err != nil {
		t.Fatal(err)
	}
	for _, set := range sets {
		if set.Low < 1 || set.Low > set.Rank || set.Rank > set.High {
			t.Errorf("%s has rank %d, from %d to %d", set.Name, set.Rank, set.Low, set.High)
		}
		if set.H != nil && set.H.RawMatrix().Cols != set.X.RawMatrix().Cols {
			t.Errorf("the columns of H and X differ in %s", set.Name)
		}
	}
	cells, err := PBMC()
	if rows, cols := cells.Dims(); err != nil || rows != 2638 || cols != 13_714 || !cells.IsSparse() {
		t.Errorf("PBMC is %d×%d: %v", rows, cols, err)
	}
}

func TestAnUnsetFolderIsAnError(t *testing.T) {
	t.Setenv("NMFKIT_TESTDATA", "")
	if _, err := All(); !errors.Is(err, ErrNoFolder) {
		t.Errorf("got %v", err)
	}
}
