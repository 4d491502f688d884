package nmfkit

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// Info says what the cells of a matrix mean. Every field is optional. A model
// remembers the Info of its data, which is how charts know what to draw.
//
// Its slices and matrices are shared, not copied: treat them as read-only.
type Info struct {
	// Name is a short title, such as "Jasper Ridge".
	Name string
	// Credit names the source and its licence.
	Credit string
	// Quantity is what a cell measures, such as "reflectance".
	Quantity string
	// Notes lists what a reader guessed or set aside.
	Notes []string
	// Warnings lists what casts doubt on the data, such as a column that may be an id.
	// A model of the data repeats them among its own.
	Warnings []string
	// Rows describes the samples, and Columns the features.
	Rows, Columns Dimension
	// Truth is the known answer, if there is one.
	Truth *Truth
	// Sound is the recording behind a spectrogram.
	Sound *Sound
}

// Dimension describes the rows, or the columns, of a matrix.
type Dimension struct {
	// Noun is what one of them is, such as "pixel" or "gene".
	Noun string
	// Names holds a name for each.
	Names []string
	// Axis places them along a line, such as wavelength or time.
	Axis *Axis
	// Image lays them out as the pixels of a picture.
	Image *Image
	// Labels holds further facts about each, such as the text columns of a table.
	Labels []Labels
}

// Axis gives a position to each row or column.
type Axis struct {
	// Name is the quantity, such as "wavelength", and Unit its unit, such as "nm".
	Name, Unit string
	// Values holds one position for each row or column.
	Values []float64
}

// Image lays rows or columns out as pixels.
type Image struct {
	// Height and Width count pixels.
	Height, Width int
	// ColumnMajor says that pixels run down the picture first, as in MATLAB.
	ColumnMajor bool
}

// Index returns the row or column that holds the pixel y from the top and x from the left.
func (im Image) Index(y, x int) int {
	if im.ColumnMajor {
		return y + im.Height*x
	}
	return x + im.Width*y
}

// Labels is one named fact about every row or column.
type Labels struct {
	// Name says what the fact is, such as "votes".
	Name string
	// Text holds the values where they are words.
	Text []string
	// Numbers holds the values where they are numbers.
	Numbers []float64
}

// Truth is what is known of the parts of a data set. Any field may be missing.
type Truth struct {
	// Names holds a name for each true component or class.
	Names []string
	// W (samples × components) and H (components × features) are the true factors.
	W, H *mat.Dense
	// Classes holds each sample's class, as an index into Names.
	Classes []int
}

// Sound is the recording from which a spectrogram (frames × frequencies) was
// made, with a symmetric Hamming window and no padding.
type Sound struct {
	// Samples lie in [-1, 1].
	Samples []float64
	// Rate is in samples per second.
	Rate int
	// Window and Hop are a frame's length and the step between frames, in samples.
	Window, Hop int
}

// check reports the first part of the description that does not fit a rows×cols matrix.
func (in Info) check(rows, cols int) error {
	if err := in.Rows.check(rows, "row"); err != nil {
		return err
	}
	if err := in.Columns.check(cols, "column"); err != nil {
		return err
	}
	return in.Truth.check(rows, cols)
}

func (d Dimension) check(size int, side string) error {
	mismatch := func(count int, what string) error {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: %d %s %s for %d %ss: give one for each", count, side, what, size, side)
	}
	if len(d.Names) > 0 && len(d.Names) != size {
		return mismatch(len(d.Names), "names")
	}
	if d.Axis != nil && len(d.Axis.Values) != size {
		return mismatch(len(d.Axis.Values), "axis values")
	}
	if im := d.Image; im != nil && (im.Height < 1 || size%im.Height != 0 || size/im.Height != im.Width) {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: a %d×%d image does not lay out %d %ss: give a height and a width with that product",
			im.Height, im.Width, size, side)
	}
	for _, l := range d.Labels {
		if count := max(len(l.Text), len(l.Numbers)); count != size {
			return mismatch(count, fmt.Sprintf("labels %q", l.Name))
		}
	}
	return nil
}

func (t *Truth) check(rows, cols int) error {
	if t == nil {
		return nil
	}
	if t.W != nil && t.W.RawMatrix().Rows != rows || t.H != nil && t.H.RawMatrix().Cols != cols ||
		len(t.Classes) > 0 && len(t.Classes) != rows {
		return errkind.Errorf(errkind.ErrMismatch, "nmfkit: the ground truth does not fit %d×%d data: W and Classes need %d rows, and H %d columns",
			rows, cols, rows, cols)
	}
	return nil
}

// place names a cell for a message.
func (in Info) place(i, j int) string { return in.placeAfter(0, i, j) }

// placeAfter is place for data that follows that many rows on other processes.
func (in Info) placeAfter(rows, i, j int) string {
	return in.Rows.name("row", rows, i) + ", " + in.Columns.name("column", 0, j)
}

// name returns "row 3" or `row 3 ("gin")`.
func (d Dimension) name(side string, before, i int) string {
	if i < len(d.Names) {
		return fmt.Sprintf("%s %d (%q)", side, before+i, d.Names[i])
	}
	return fmt.Sprintf("%s %d", side, before+i)
}
