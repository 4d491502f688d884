package jcamp

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/memory"
)

const exportAgain = "the file is damaged or cut short, so export it again"

// read decodes the lines of a table, and scales them.
func (t *table) read(r record) (Spectrum, error) {
	variables := variablesOf(r)
	var err error
	switch {
	case variables == nil:
		return Spectrum{}, fmt.Errorf("its form %s is not read: export it as (X++(Y..Y)) or (XY..XY)", format.Quote(r.value))
	case variables[1] != "":
		err = t.readEqualSteps(r)
	default:
		err = t.readPoints(r, 2+len(variables[5]))
		if float64(len(t.Y)) == 2*t.points { // Each number was cut in two at a decimal comma.
			t.X, t.Y = nil, nil
			for n, line := range r.rest {
				r.rest[n] = decimalComma.ReplaceAllString(line, "$1.$2")
			}
			err = t.readPoints(r, 2+len(variables[5]))
		}
	}
	switch {
	case err != nil:
		return Spectrum{}, err
	case len(t.Y) == 0:
		return Spectrum{}, errors.New("it has no points: " + exportAgain)
	case t.points > 0 && float64(len(t.Y)) != t.points:
		// Listed points have their own positions, so those that are there are right.
		t.Warnings = append(t.Warnings, fmt.Sprintf("the table on line %d has %d points, but NPOINTS is %g", r.line, len(t.Y), t.points))
	}
	for j := range t.Y {
		t.Y[j] *= factor(t.yFactor)
	}
	return t.Spectrum, nil
}

// factor is 1 where the file gives none.
func factor(given float64) float64 {
	if math.IsNaN(given) {
		return 1
	}
	return given
}

var decimalComma = regexp.MustCompile(`(\d+),(\d+)`)

// pointSeparator separates the numbers of a point, and one point from the next.
var pointSeparator = regexp.MustCompile(`[\s,;()]+`)

// readPoints reads points that are each a position, a value, and perhaps more fields, such as a width.
func (t *table) readPoints(r record, fieldsPerPoint int) error {
	for n, line := range r.rest {
		fields := strings.Fields(pointSeparator.ReplaceAllString(line, " "))
		if len(fields)%fieldsPerPoint != 0 {
			return fmt.Errorf("line %d has %d numbers, and each point has %d: %s", r.line+1+n, len(fields), fieldsPerPoint, exportAgain)
		}
		for at := 0; at < len(fields); at += fieldsPerPoint {
			x, y := number(fields[at]), number(fields[at+1])
			if math.IsNaN(x) || math.IsNaN(y) && fields[at+1] != "?" {
				return fmt.Errorf("line %d has %s for a point: %s", r.line+1+n, format.Quote(fields[at]+", "+fields[at+1]), exportAgain)
			}
			t.X, t.Y = append(t.X, x*factor(t.xFactor)), append(t.Y, y)
		}
	}
	return nil
}

// readEqualSteps reads lines that each have a position and then many values.
func (t *table) readEqualSteps(r record) error {
	const bytesPerPoint = 64 // The value, its position and its name, with room to grow.
	if !(t.points >= 1) || math.IsNaN(t.firstX) || math.IsNaN(t.lastX) {
		return errors.New("it needs the records NPOINTS, FIRSTX and LASTX: add them, or export the file again")
	}
	if err := memory.Check(bytesPerPoint * t.points); err != nil {
		return fmt.Errorf("NPOINTS is %g, so %w", t.points, err)
	}
	d := decoder{limit: int(min(t.points, math.MaxInt32)), isPlain: isPlain(r.rest)}
	for n, line := range r.rest {
		if err := d.readLine(line); err != nil {
			return fmt.Errorf("line %d %w: %s", r.line+1+n, err, exportAgain)
		}
	}
	if float64(len(d.values)) != t.points {
		return fmt.Errorf("it has %d values, but NPOINTS is %g: %s", len(d.values), t.points, exportAgain)
	}
	t.Y, t.X = d.values, make([]float64, len(d.values))
	for j := range t.X {
		t.X[j] = t.firstX + (t.lastX-t.firstX)*float64(j)/max(t.points-1, 1)
	}
	return nil
}
