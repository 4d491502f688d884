// Package jcamp reads the spectra in a JCAMP-DX file. It follows McDonald and Wilks, "JCAMP-DX: A Standard
// Form for Exchange of Infrared Spectra in Computer Readable Form", and, for NTUPLES, Davies and Lampen, "JCAMP-DX for NMR".
package jcamp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Spectrum is one table of a file, in real units.
type Spectrum struct {
	Title, XUnit, YUnit string
	X, Y                []float64
	// IsPeaks says that it lists only peaks.
	IsPeaks  bool
	Warnings []string
}

// start matches a file whose first record is the title, and that has a version or a table among the next.
var start = regexp.MustCompile(`(?is)^\x{feff}?\s*(\$\$[^\r\n]*\s*)*##\s*(JCAMP|TITLE\s*=.*[\r\n]\s*##\s*(JCAMP|XYDATA|XYPOINTS|PEAK ?TABLE|DATA ?TYPE))`)

// Starts reports whether content starts as JCAMP-DX does.
func Starts(head []byte) bool { return start.Match(head) }

// A record is a label and its value, which goes on until the next label.
type record struct {
	// label is in upper case, with no spaces, dashes, slashes or underscores.
	label, value string
	line         int
	// rest holds the lines after the first.
	rest []string
}

var labelPunctuation = strings.NewReplacer(" ", "", "\t", "", "-", "", "/", "", "_", "")

func splitRecords(text string) (records []record) {
	text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	number := 0
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "$$")
		line = strings.Trim(line, " \t\n\x00\x1a")
		if labelled, isLabel := strings.CutPrefix(line, "##"); isLabel {
			label, value, _ := strings.Cut(labelled, "=")
			records = append(records, record{label: strings.ToUpper(labelPunctuation.Replace(label)), value: strings.TrimSpace(value), line: number})
		} else if len(records) > 0 {
			last := &records[len(records)-1]
			last.rest = append(last.rest, line)
		}
	}
	return records
}

// block holds the values of the records from a title to its end.
type block map[string]string

// Parse returns the spectra of a file: one for each block, or for each page of real values.
func Parse(text string) (spectra []Spectrum, err error) {
	var open []block
	hasTitle := false
	for n, r := range splitRecords(text) {
		// A title opens a block. Some programs put other records before the first.
		if n == 0 || r.label == "TITLE" && hasTitle {
			open = append(open, block{})
		}
		hasTitle = hasTitle || r.label == "TITLE"
		if len(open) == 0 {
			continue
		}
		b := open[len(open)-1]
		switch r.label {
		case "END":
			open = open[:len(open)-1]
		case "XYDATA", "XYPOINTS", "PEAKTABLE", "DATATABLE":
			t, isReal := b.describe(r)
			if !isReal {
				continue
			}
			s, err := t.read(r)
			if err != nil {
				return nil, fmt.Errorf("the table that starts on line %d: %w", r.line, err)
			}
			spectra = append(spectra, s)
		default:
			b[r.label] = strings.TrimSpace(r.value + " " + strings.Join(r.rest, " "))
		}
	}
	switch {
	case len(spectra) == 0:
		return nil, errors.New("the JCAMP-DX file has no XYDATA, XYPOINTS, PEAK TABLE or DATA TABLE, so it holds no spectrum or is cut short")
	case len(open) > 0:
		last := &spectra[len(spectra)-1]
		last.Warnings = append(last.Warnings, "the JCAMP-DX file lacks its last ##END=, and may be cut short")
	}
	return spectra, nil
}

// table is what the records say of a table. A number that they do not give is NaN.
type table struct {
	Spectrum
	firstX, lastX, xFactor, yFactor, points float64
}

// variableList matches "(X++(Y..Y))", for equal steps, and "(XY..XY)" or "(XYW..XYW)", for points.
var variableList = regexp.MustCompile(`^\((?:(\w+)\+\+\((\w+)\.\.|(\w)(\w)(\w*)(?:\.\.|\)))`)

func variablesOf(r record) []string {
	return variableList.FindStringSubmatch(strings.ToUpper(strings.ReplaceAll(r.value, " ", "")))
}

// describe gathers what the block says of the table in r. It is not real if it is the imaginary part of a spectrum.
func (b block) describe(r record) (t table, isReal bool) {
	t.Title, t.IsPeaks = b["TITLE"], r.label == "PEAKTABLE" || strings.Contains(strings.ToUpper(r.value), "PEAKS")
	if variables := variablesOf(r); variables != nil && variables[1] == "" && strings.EqualFold(b["DATATYPE"], "mass spectrum") {
		t.IsPeaks = true // Unlike a "continuous mass spectrum".
	}
	t.XUnit, t.YUnit, t.points = b["XUNITS"], b["YUNITS"], number(b["NPOINTS"])
	t.firstX, t.lastX, t.xFactor, t.yFactor = number(b["FIRSTX"]), number(b["LASTX"]), number(b["XFACTOR"]), number(b["YFACTOR"])
	isReal = true
	if variables := variablesOf(r); r.label == "DATATABLE" && variables != nil {
		x, y := variables[1]+variables[3], variables[2]+variables[4]
		isReal = y != "I" || b.attribute("SYMBOL", "R") == ""
		if y != "R" || b["NUMDIM"] > "1" {
			t.Title += " " + strings.ReplaceAll(b["PAGE"], " ", "")
		}
		t.XUnit, t.YUnit = b.attribute("UNITS", x), b.attribute("UNITS", y)
		t.firstX, t.lastX = number(b.attribute("FIRST", x)), number(b.attribute("LAST", x))
		t.xFactor, t.yFactor = number(b.attribute("FACTOR", x)), number(b.attribute("FACTOR", y))
		t.points = number(cmp.Or(b["NPOINTS"], b.attribute("VARDIM", x)))
	}
	t.XUnit, t.YUnit = cmp.Or(usualUnits[strings.ToUpper(t.XUnit)], t.XUnit), strings.ToLower(t.YUnit)
	return t, isReal
}

// usualUnits gives the units that the standard spells out as charts write them.
var usualUnits = map[string]string{
	"1/CM": "cm-1", "CM-1": "cm-1", "CM^-1": "cm-1", "NANOMETERS": "nm", "NM": "nm", "MICROMETERS": "µm",
	"SECONDS": "s", "HZ": "Hz", "PPM": "ppm", "M/Z": "m/z",
}

// attribute returns what a record of NTUPLES, which has a field for each variable, says of one of them.
func (b block) attribute(label, symbol string) string {
	at := slices.IndexFunc(strings.Split(b["SYMBOL"], ","), func(s string) bool { return strings.EqualFold(strings.TrimSpace(s), symbol) })
	fields := strings.Split(b[label], ",")
	if at < 0 || at >= len(fields) {
		return ""
	}
	return strings.TrimSpace(fields[at])
}

// number reads a record's value, which some programs write with a decimal comma, or returns NaN.
func number(value string) float64 {
	v, err := strconv.ParseFloat(strings.Replace(value, ",", ".", 1), 64)
	if err != nil || math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}
