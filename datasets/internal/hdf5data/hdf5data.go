// Package hdf5data finds the matrices in an HDF5 file: those of AnnData, 10x Genomics
// and Loom, with their names and labels, and any other array of numbers by its path.
package hdf5data

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/datasets/internal/matfile"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is the HDF5 file, other than MATLAB's.
var Format = format.Format{
	Name:  "an HDF5 file",
	Takes: []string{"Variable"},
	Match: func(f *format.File) bool { return !matfile.HasHeader(f.Head) && hdf5.Is(f.Reader()) },
	Read:  read,
}

// maxPathSize bounds the nesting of groups too, since each level lengthens the path.
const maxPathSize = 1024

func read(f *format.File, o format.Options) (*nmfkit.Data, error) {
	root, err := hdf5.Open(f.Reader())
	if err != nil {
		return nil, err
	}
	if _, err := root.Names(); err != nil {
		return nil, err
	}
	l := lister{options: o, entered: map[*hdf5.Object]bool{}}
	l.add(root, "")
	if o.Variable == "" {
		return l.readDefault()
	}
	// A path that the list leaves out, such as that of a column of labels, can still be read.
	name := strings.TrimPrefix(o.Variable, "/")
	if !l.has(name) && !l.has(strings.ReplaceAll(name, ".", "/")) {
		object, err := root.Get(name)
		switch {
		case errors.Is(err, hdf5.ErrNotFound):
		case err != nil:
			return nil, fmt.Errorf("%q: %w", o.Variable, err)
		case object.IsDataset() || isSparse(object):
			l.found = append(l.found, l.matrix(object, name))
		}
	}
	return format.Choose(l.found, l.resolve(name))
}

// lister collects the matrices of a file, by their paths.
type lister struct {
	options format.Options
	found   []format.Candidate
	// primary names the matrices that their format makes the main ones, such as AnnData's X.
	primary []string
	// entered holds the groups that were listed, since links can form a loop.
	entered map[*hdf5.Object]bool
}

func (l *lister) add(o *hdf5.Object, name string) {
	switch {
	case l.entered[o] || len(name) > maxPathSize || len(l.found) > format.MaxCandidates:
		return
	case o.IsDataset():
		l.found = append(l.found, l.matrix(o, name))
		return
	}
	l.entered[o] = true
	switch {
	case isTenX(o):
		l.addTenX(o, name)
	case isSparse(o):
		l.found = append(l.found, l.matrix(o, name))
	case isLoom(o):
		l.addLoom(o, name)
	case isAnnData(o) && !o.Has("mod"): // MuData keeps an AnnData group for each modality there.
		l.addAnnData(o, name)
	case isAnnData(o):
		l.eachMember(o, name, "mod", l.add)
	default:
		l.eachMember(o, name, ".", l.add)
	}
}

// eachMember visits what is in the group at a path under parent, if there is one. What cannot be opened is listed as a problem.
func (l *lister) eachMember(parent *hdf5.Object, parentName, groupPath string, visit func(member *hdf5.Object, name string)) {
	if !parent.Has(groupPath) {
		return
	}
	groupName := path.Join(parentName, groupPath)
	group, err := parent.Get(groupPath)
	var names []string
	if err == nil {
		names, err = group.Names()
	}
	if err != nil {
		l.found = append(l.found, format.Candidate{Name: groupName, Problem: err})
	}
	for _, name := range names {
		member, err := group.Get(name)
		if err != nil {
			l.found = append(l.found, format.Candidate{Name: path.Join(groupName, name), Problem: err})
			continue
		}
		visit(member, path.Join(groupName, name))
	}
}

func (l *lister) has(name string) bool {
	return slices.ContainsFunc(l.found, func(c format.Candidate) bool { return c.Name == name })
}

// resolve finds the listed name that a user means. That may have dots for slashes, leave out
// the groups that it is in, or name the group of a matrix called X, as "raw" does.
func (l *lister) resolve(wanted string) string {
	for _, spelling := range []string{wanted, strings.ReplaceAll(wanted, ".", "/"), wanted + "/X"} {
		if name := format.Complete(l.found, spelling, "/"); l.has(name) {
			return name
		}
	}
	return wanted
}

// readDefault reads the only main matrix or, failing that, the only array that has more than one dimension.
func (l *lister) readDefault() (*nmfkit.Data, error) {
	preferred := l.primary
	if len(preferred) == 0 {
		for _, c := range l.found {
			if c.Problem == nil && len(c.Shape) > 1 {
				preferred = append(preferred, c.Name)
			}
		}
	}
	if len(preferred) != 1 {
		return format.Choose(l.found, "")
	}
	d, err := format.Prefer(l.found, preferred[0])
	if err != nil {
		return nil, err
	}
	return format.Warn(d, l.warnIfScaled(d, preferred[0])...), nil
}
