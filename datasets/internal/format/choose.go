package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/internal/errkind"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// MaxCandidates bounds the things that a reader lists, since a small file can claim any number of them.
const MaxCandidates = 1 << 20

// The commonest problems of a candidate.
var (
	ErrText    = errors.New("it is text, not numbers")
	ErrComplex = errors.New("it is complex: save its magnitudes, abs(x)")
)

// Candidate is one of the named things in a file.
type Candidate struct {
	Name string
	// Shape is its size, where that is known without loading it.
	Shape []int
	// Problem says why it cannot be a matrix. If it is nil, Load is set.
	Problem error
	Load    func() (*nmfkit.Data, error)
}

func (c Candidate) isScalar() bool {
	return c.Shape != nil && !slices.ContainsFunc(c.Shape, func(side int) bool { return side != 1 })
}

// Choose loads the candidate of the given name or, with no name, the only one
// that could be meant. Text and single numbers beside a matrix are skipped.
func Choose(all []Candidate, name string) (*nmfkit.Data, error) {
	if len(all) == 0 {
		return nil, errors.New("it holds no array or table")
	}
	if name != "" {
		at := slices.IndexFunc(all, func(c Candidate) bool { return c.Name == name })
		if at < 0 {
			return nil, errkind.Errorf(errkind.ErrSetting, "it has no variable %q: pass datasets.Variable one of %s", name, list(all))
		}
		return all[at].load()
	}
	usable := Usable(all)
	switch {
	case len(all) == 1:
		return all[0].load()
	case len(usable) == 0:
		return nil, fmt.Errorf("it holds no matrix of real numbers, only %s: datasets.Variable says why for each", list(all))
	case len(usable) > 1:
		return nil, fmt.Errorf("it holds several candidates: choose with datasets.Variable(name) among %s", list(usable))
	}
	return Prefer(all, usable[0].Name)
}

// Usable returns the candidates that a user who names none could mean.
func Usable(all []Candidate) []Candidate {
	usable := slices.DeleteFunc(slices.Clone(all), func(c Candidate) bool { return c.Problem != nil || slices.Contains(c.Shape, 0) })
	if arrays := slices.DeleteFunc(slices.Clone(usable), Candidate.isScalar); len(arrays) > 0 {
		return arrays
	}
	return usable
}

// Prefer loads the candidate of the given name, which the user did not ask for, with a note of the others.
func Prefer(all []Candidate, name string) (*nmfkit.Data, error) {
	at := slices.IndexFunc(all, func(c Candidate) bool { return c.Name == name && c.Problem == nil })
	if at < 0 {
		return Choose(all, name)
	}
	others := slices.Delete(slices.Clone(all), at, at+1)
	d, err := all[at].load()
	if err != nil || len(others) == 0 {
		return d, err
	}
	return Note(d, fmt.Sprintf("%q is read; the file also holds %s", name, list(others))), nil
}

// Complete returns the name of the only candidate that ends in a separator and the given
// name, unless one has that very name. Otherwise it returns the name as it is.
func Complete(all []Candidate, name, separator string) string {
	var longer []string
	for _, c := range all {
		if c.Name == name {
			return name
		}
		if strings.HasSuffix(c.Name, separator+name) {
			longer = append(longer, c.Name)
		}
	}
	if len(longer) != 1 || name == "" {
		return name
	}
	return longer[0]
}

func (c Candidate) load() (d *nmfkit.Data, err error) {
	err = c.Problem
	if err == nil {
		d, err = c.Load()
	}
	if err != nil && c.Name != "" {
		return nil, fmt.Errorf("%q: %w", c.Name, err)
	}
	return d, err
}

func list(candidates []Candidate) string {
	items := make([]string, len(candidates))
	for i, c := range candidates {
		items[i] = fmt.Sprintf("%q", c.Name)
		if c.Shape != nil {
			items[i] += " (" + Shape(c.Shape...) + ")"
		}
	}
	return ListUpTo(items, 30)
}

// ListUpTo joins at most limit items, and counts the rest.
func ListUpTo(items []string, limit int) string {
	if len(items) <= limit {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:limit], ", "), len(items)-limit)
}
