package spectra

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/jcamp"
	"github.com/nmfkit/nmfkit/datasets/internal/table"
	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// JCAMP is a JCAMP-DX file, each of whose spectra is a row.
var JCAMP = format.Format{
	Name:  "a JCAMP-DX file",
	Takes: []string{"Variable", "Encoding"},
	Match: func(f *format.File) bool { return jcamp.Starts(table.HeadAsUTF8(f.Head)) },
	Read: func(f *format.File, o format.Options) (*nmfkit.Data, error) {
		all, warnings, err := readJCAMP(f, o)
		if err != nil {
			return nil, err
		}
		d, err := stack(all)
		if err != nil {
			return nil, fmt.Errorf("%w; datasets.Variable chooses one by its name", err)
		}
		return format.Warn(d, warnings...), nil
	},
}

// readJCAMP returns the spectra of a file, or the one that the options choose.
func readJCAMP(f *format.File, o format.Options) (all []spectrum, warnings []string, err error) {
	content, err := f.Bytes()
	if err != nil {
		return nil, nil, err
	}
	text, _, err := table.Decode(content, o.Encoding)
	if err != nil && o.Encoding == "" { // The numbers are ASCII, whatever the comments are in.
		text, err = strings.ToValidUTF8(string(content), "\ufffd"), nil
	}
	if err != nil {
		return nil, nil, err
	}
	found, err := jcamp.Parse(text)
	if err != nil {
		return nil, nil, err
	}
	var names []string
	times := map[string]int{}
	for _, s := range found {
		name := cmp.Or(format.CleanName(s.Title), "spectrum")
		times[name]++
		if times[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, times[name])
		}
		names = append(names, format.Quote(name))
		// A table of peaks beside a full spectrum only annotates it.
		isAnnotation := s.IsPeaks && slices.ContainsFunc(found, func(other jcamp.Spectrum) bool { return !other.IsPeaks })
		if name == o.Variable || o.Variable == "" && !isAnnotation {
			all = append(all, spectrum{name: name, values: s.Y, axis: nmfkit.Axis{Unit: s.XUnit, Values: s.X}, quantity: s.YUnit, isPeaks: s.IsPeaks})
			warnings = append(warnings, s.Warnings...)
		}
	}
	if len(all) == 0 {
		return nil, nil, errkind.Errorf(errkind.ErrSetting, "it has no spectrum %q: pass datasets.Variable one of %s", o.Variable, format.ListUpTo(names, 30))
	}
	return all, warnings, nil
}
