package envi

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/raster"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

var types = map[int]packed.Type{
	1: {Kind: packed.Uint, Size: 1}, 2: {Kind: packed.Int, Size: 2}, 3: {Kind: packed.Int, Size: 4},
	4: {Kind: packed.Float, Size: 4}, 5: {Kind: packed.Float, Size: 8}, 12: {Kind: packed.Uint, Size: 2},
	13: {Kind: packed.Uint, Size: 4}, 14: {Kind: packed.Int, Size: 8}, 15: {Kind: packed.Uint, Size: 8},
}

var units = map[string]string{"nanometers": "nm", "micrometers": "µm", "microns": "µm", "um": "µm", "unknown": ""}

// header holds the values of a .hdr file, without their braces, by lower-case key.
type header map[string]string

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n")
	// comment matches a line that starts with a semicolon, which may stand inside a list. A brace in it
	// is kept if it ends the line and closes none that the comment opened, since it then ends the list.
	comment = regexp.MustCompile(`(?m)^[ \t]*;(?:.*\{.*|[^}\n]*)`)
	// otherFileType matches the "file type" of a header that ENVI wrote beside a file of another format.
	otherFileType = regexp.MustCompile(`(?i)tiff|hdf|netcdf|nitf|jpe?g|png|bmp|erdas|pci|meta|virtual`)
)

func parseHeader(text string) (header, error) {
	h := header{}
	text = comment.ReplaceAllString(lineEnds.Replace(text), "")
	for text != "" {
		line, rest, _ := strings.Cut(text, "\n")
		key, value, found := strings.Cut(line, "=")
		if found {
			if strings.HasPrefix(strings.TrimSpace(value), "{") {
				value, rest, found = strings.Cut(text[len(key)+strings.Index(line[len(key):], "{")+1:], "}")
				if !found {
					return nil, fmt.Errorf("in the header, %.40q has no closing brace: %w", strings.TrimSpace(key), packed.ErrShort)
				}
			}
			h[strings.Join(strings.Fields(strings.ToLower(key)), " ")] = strings.TrimSpace(value)
		}
		text = rest
	}
	return h, nil
}

func (h header) layout() (raster.Layout, error) {
	var problems []error
	whole := func(key string, minimum int, fallback string) int {
		n, err := strconv.Atoi(cmp.Or(h[key], fallback))
		if err != nil || n < minimum {
			problems = append(problems, fmt.Errorf("the header gives %s = %.40q: it must be a whole number, at least %d", key, h[key], minimum))
		}
		return n
	}
	l := raster.Layout{
		Lines: whole("lines", 1, ""), Samples: whole("samples", 1, ""), Cols: whole("bands", 1, ""),
		Offset: whole("header offset", 0, "0"), Type: types[whole("data type", 1, "")],
	}
	l.Type.BigEndian = whole("byte order", 0, "0") != 0
	if len(problems) > 0 {
		return l, problems[0]
	}
	if !l.Type.Valid() {
		return l, fmt.Errorf("data type %s is complex or unknown: save the cube as real numbers", h["data type"])
	}
	if otherFileType.MatchString(h["file type"]) {
		return l, fmt.Errorf("the header gives file type = %.40s, so its file is not a raw cube: open a TIFF or HDF5 file itself, "+
			"and save any other as ENVI Standard", h["file type"])
	}
	if h.isLibrary() { // Each line is a spectrum.
		l.Lines, l.Samples, l.Cols, h["interleave"] = 1, l.Lines, l.Samples, "bip"
	}
	switch strings.ToLower(h["interleave"]) {
	case "bip":
		l.LineStep, l.SampleStep, l.ColumnStep = l.Samples*l.Cols, l.Cols, 1
	case "bil":
		l.LineStep, l.SampleStep, l.ColumnStep = l.Samples*l.Cols, 1, l.Samples
	case "bsq":
		l.LineStep, l.SampleStep, l.ColumnStep = l.Samples, 1, l.Lines*l.Samples
	default:
		return l, errors.New("the header must give interleave = bsq, bil or bip")
	}
	if err := h.skipFrameOffsets(&l); err != nil {
		return l, err
	}
	if v, err := strconv.ParseFloat(h["data ignore value"], 64); err == nil {
		if l.Type.Kind == packed.Float && l.Type.Size == 4 {
			v = float64(float32(v))
		}
		l.NoData = &v
	}
	return l, nil
}

// skipFrameOffsets steps over the bytes that stand before and after each line of a BIL or BIP cube.
func (h header) skipFrameOffsets(l *raster.Layout) error {
	for _, key := range []string{"major frame offsets", "minor frame offsets"} {
		if strings.Trim(h[key], "0, \t\n") == "" {
			continue
		}
		sizes := format.Ints(numbers(splitList(h[key])))
		if len(sizes) != 2 || slices.Min(sizes) < 0 || (sizes[0]+sizes[1])%l.Type.Size != 0 ||
			key != "major frame offsets" || strings.EqualFold(h["interleave"], "bsq") {
			return fmt.Errorf("the header gives %s = {%.40s}, which is not read for this cube: save it again without frame offsets", key, h[key])
		}
		l.Offset += sizes[0]
		l.LinePadding = sizes[0] + sizes[1]
		l.LineStep += l.LinePadding / l.Type.Size
	}
	return nil
}

func splitList(value string) []string {
	items := strings.Split(value, ",")
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return items
}

func (h header) isLibrary() bool {
	return strings.EqualFold(h["file type"], "ENVI Spectral Library") && h["bands"] == "1"
}

func (h header) info(l raster.Layout) (info nmfkit.Info) {
	note := func(text string, args ...any) { info.Notes = append(info.Notes, fmt.Sprintf(text, args...)) }
	list := func(key string, n int) []string {
		if h[key] == "" {
			return nil
		}
		items := splitList(strings.TrimSuffix(h[key], ","))
		if len(items) != n {
			note("the header's %q is left out: it has %d entries, not %d", key, len(items), n)
			return nil
		}
		return items
	}
	info.Rows = nmfkit.Dimension{Noun: "pixel", Image: &nmfkit.Image{Height: l.Lines, Width: l.Samples}}
	if h.isLibrary() {
		info.Rows = nmfkit.Dimension{Names: list("spectra names", l.Samples)}
	}
	info.Columns = nmfkit.Dimension{Noun: "band", Names: list("band names", l.Cols)}
	wavelengths := list("wavelength", l.Cols)
	if values := numbers(wavelengths); values != nil {
		unit, known := units[strings.ToLower(h["wavelength units"])]
		if !known {
			unit = h["wavelength units"]
		}
		info.Columns.Axis = &nmfkit.Axis{Name: "wavelength", Unit: unit, Values: values}
	} else if wavelengths != nil {
		note(`the header's "wavelength" is left out: not all of its entries are numbers`)
	}
	if good := numbers(list("bbl", l.Cols)); slices.Contains(good, 0) {
		info.Columns.Labels = []nmfkit.Labels{{Name: "good band", Numbers: good}}
		note(`bands that the header marks as bad are kept: pass the label "good band" to ColumnWeights to leave them out`)
	}
	if l.NoData != nil {
		note("cells of %v are missing, as the header says", *l.NoData)
	}
	for _, key := range []string{"reflectance scale factor", "data gain values", "data offset values"} {
		if h[key] != "" {
			note("cells are as stored: the header's %q is not applied", key)
		}
	}
	return info
}

// numbers returns nil unless every item is one.
func numbers(items []string) (values []float64) {
	for _, item := range items {
		v, err := strconv.ParseFloat(item, 64)
		if err != nil {
			return nil
		}
		values = append(values, v)
	}
	return values
}
