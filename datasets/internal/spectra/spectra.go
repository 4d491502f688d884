// Package spectra stacks spectra on one axis: those of a JCAMP-DX file, or of a folder with one in each file.
package spectra

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/memory"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// spectrum is one row of the matrix.
type spectrum struct {
	name   string
	values []float64
	// axis has the position of each value. Where the values go by keys, such as genes, it has none.
	axis nmfkit.Axis
	keys []string
	// quantity is what the values measure.
	quantity string
	// isPeaks says that any position that is not listed has the value 0.
	isPeaks bool
}

// stack makes each spectrum a row.
func stack(all []spectrum) (*nmfkit.Data, error) {
	var info nmfkit.Info
	if len(all) > 1 && !slices.ContainsFunc(all, func(s spectrum) bool { return !s.isPeaks }) {
		if err := spreadPeaks(all); err != nil {
			return nil, err
		}
		info.Notes = []string{"the spectra are lists of peaks, so a position that one does not list is zero"}
	}
	if err := align(all); err != nil {
		return nil, err
	}
	first := all[0]
	if err := checkMemory(len(all), len(first.values)); err != nil {
		return nil, err
	}
	cells := mat.NewDense(len(all), len(first.values), nil)
	for i, s := range all {
		cells.SetRow(i, s.values)
		info.Rows.Names = append(info.Rows.Names, s.name)
	}
	info.Quantity = first.quantity
	if other := slices.IndexFunc(all, func(s spectrum) bool { return !sameOrUnstated(s.quantity, first.quantity) }); other >= 0 {
		info.Quantity = ""
		info.Warnings = []string{fmt.Sprintf("%q holds %s, but %q holds %s: convert the spectra to one quantity",
			first.name, format.Quote(first.quantity), all[other].name, format.Quote(all[other].quantity))}
	}
	info.Columns.Names = first.keys
	if first.keys == nil {
		for _, x := range first.axis.Values {
			info.Columns.Names = append(info.Columns.Names, formatPosition(x))
		}
		if format.IsMonotone(first.axis.Values) {
			info.Columns.Axis = &first.axis
		}
	}
	return nmfkit.NewData(cells).WithInfo(info), nil
}

// formatPosition leaves out the digits that are only the rounding of a computed position.
func formatPosition(x float64) string { return strconv.FormatFloat(x, 'g', 10, 64) }

func sameOrUnstated(a, b string) bool { return a == "" || b == "" || strings.EqualFold(a, b) }

func checkMemory(rows, columns int) error {
	if err := memory.Check(8 * float64(rows) * float64(columns)); err != nil {
		return fmt.Errorf("%d spectra of %d points are too many: %w", rows, columns, err)
	}
	return nil
}

// spreadPeaks puts lists of peaks on the axis of all their positions.
func spreadPeaks(all []spectrum) error {
	var positions []float64
	for _, s := range all {
		positions = append(positions, s.axis.Values...)
	}
	slices.Sort(positions)
	positions = slices.Compact(positions)
	if err := checkMemory(2*len(all), len(positions)); err != nil {
		return err
	}
	for i, s := range all {
		values := make([]float64, len(positions))
		for n, x := range s.axis.Values {
			at, _ := slices.BinarySearch(positions, x)
			values[at] += s.values[n]
		}
		all[i].values, all[i].axis.Values = values, positions
	}
	return nil
}

// align reverses the spectra that run the other way, and refuses those on another axis. The
// error names the files that differ from the majority.
func align(all []spectrum) error {
	// Boyer and Moore's vote finds the axis that most spectra share, if there is one.
	usual, lead := all[0], 0
	for _, s := range all {
		if lead == 0 {
			usual = s
		}
		lead--
		if s.sharesAxis(usual) || s.reversed().sharesAxis(usual) {
			lead += 2
		}
	}
	if all[0].sharesAxis(usual) || lead == 0 {
		usual = all[0]
	}
	var different []string
	for i, s := range all {
		if s.sharesAxis(usual) {
			continue
		}
		all[i] = s.reversed()
		if !all[i].sharesAxis(usual) {
			different = append(different, s.describe(usual))
		}
	}
	if len(different) > 0 {
		return fmt.Errorf("the spectra are not on one axis: %s differs from %s: export them on one axis, or read them apart",
			usual.describe(usual), format.ListUpTo(different, 5))
	}
	return nil
}

func (s spectrum) reversed() spectrum {
	s.values, s.keys, s.axis.Values = slices.Clone(s.values), slices.Clone(s.keys), slices.Clone(s.axis.Values)
	slices.Reverse(s.values)
	slices.Reverse(s.keys)
	slices.Reverse(s.axis.Values)
	return s
}

func (s spectrum) sharesAxis(other spectrum) bool {
	return len(s.values) == len(other.values) && (s.keys == nil) == (other.keys == nil) &&
		sameOrUnstated(s.axis.Unit, other.axis.Unit) && s.firstDifference(other) < 0
}

// firstDifference compares two spectra of one length, and returns the first point at which their axes differ, or -1.
func (s spectrum) firstDifference(other spectrum) int {
	// maxShareOfStep allows for positions that were rounded, or that a scanning instrument measured.
	const maxShareOfStep = 0.1
	for j := range min(len(s.keys), len(other.keys)) {
		if s.keys[j] != other.keys[j] {
			return j
		}
	}
	x, n := other.axis.Values, min(len(s.axis.Values), len(other.axis.Values))
	for j := range n {
		step := 0.0
		if n > 1 {
			step = math.Abs(x[max(j, 1)] - x[max(j, 1)-1])
		}
		if !(math.Abs(s.axis.Values[j]-x[j]) <= maxShareOfStep*step) {
			return j
		}
	}
	return -1
}

// describe names the spectrum and its axis, with the first point that differs from the other's.
func (s spectrum) describe(other spectrum) string {
	at := func(j int) string {
		if s.keys != nil {
			return format.Quote(s.keys[j])
		}
		return strings.TrimSpace(formatPosition(s.axis.Values[j]) + " " + s.axis.Unit)
	}
	text := fmt.Sprintf("%q (%s from %s to %s", s.name, format.Count(len(s.values), "point", "points"), at(0), at(len(s.values)-1))
	if j := s.firstDifference(other); j > 0 && len(s.values) == len(other.values) {
		text += fmt.Sprintf("; point %d is %s", j+1, at(j))
	}
	return text + ")"
}
