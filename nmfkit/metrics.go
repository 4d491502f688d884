package nmfkit

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit/internal/kernel"
	"github.com/nmfkit/nmfkit/nmfkit/internal/linalg"
)

// Matching pairs true components with found ones.
type Matching struct {
	// Component holds the found component for each true one, or -1 if there are too few.
	Component []int
	// Angles holds the angle of each pair in degrees, or NaN where there is no pair.
	Angles []float64
	// MeanAngle is the mean over the pairs.
	MeanAngle float64
}

// Match pairs the rows of truth with the rows of found, one to one, so that they
// are as alike as can be. It compares directions only, so scale does not matter.
// Where both are a [Data] with column names, columns are matched by name, as in a [Builder].
func Match(found, truth mat.Matrix) (Matching, error) {
	f, t := NewData(found), NewData(truth)
	_, cols := f.Dims()
	t, unmatched := t.alignedWith("the truth", reference{}, reference{owner: "the found matrix", side: "column", names: f.ColumnNames()})
	if err := cmp.Or(checkShape("Match's found", f, -1, -1), unmatched, checkShape("Match's truth", t, -1, cols)); err != nil {
		return Matching{}, err
	}
	a, b := viewOf(t), viewOf(f)
	if sum := kernel.Sum(a) + kernel.Sum(b); math.IsNaN(sum) || math.IsInf(sum, 0) {
		return Matching{}, errkind.Errorf(errkind.ErrData, "nmfkit: Match got a cell that is %v: components must be finite", sum)
	}
	var m Matching
	m.Component, m.Angles = linalg.Match(a, b)
	for i, cosine := range m.Angles {
		m.Angles[i] = math.NaN()
		if m.Component[i] >= 0 {
			m.Angles[i] = math.Acos(cosine) * 180 / math.Pi
			m.MeanAngle += m.Angles[i] / float64(min(a.Rows, b.Rows))
		}
	}
	return m, nil
}

// Accuracy returns the share of samples whose cluster is their class, under the
// best one-to-one matching of clusters to classes. A negative cluster, which
// [Model.Clusters] gives to an empty sample, is always wrong.
func Accuracy(clusters, classes []int) (float64, error) {
	if len(clusters) != len(classes) || len(classes) == 0 {
		return 0, errkind.Errorf(errkind.ErrMismatch, "nmfkit: Accuracy got %d clusters and %d classes: give one of each for every sample", len(clusters), len(classes))
	}
	row, column := numbering(clusters), numbering(classes)
	counts := kernel.NewMat(len(row), len(column))
	for i, cluster := range clusters {
		if cluster >= 0 {
			counts.Row(row[cluster])[column[classes[i]]]++
		}
	}
	right := 0.0
	for i, j := range linalg.Assign(counts) {
		if j >= 0 {
			right += counts.At(i, j)
		}
	}
	return right / float64(len(classes)), nil
}

func numbering(labels []int) map[int]int {
	numbers := map[int]int{}
	for _, label := range labels {
		if _, seen := numbers[label]; !seen {
			numbers[label] = len(numbers)
		}
	}
	return numbers
}
