package rdata

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// maxNameSize bounds the nesting too, since each level lengthens the name.
const maxNameSize = 1024

// lister collects what can be read from a file: "a.b" by name or slot, and "a{0}" by place.
type lister struct {
	options format.Options
	found   []candidate
	// entered holds the environments that were listed, since they can hold each other.
	entered map[*Object]bool
}

type candidate struct {
	format.Candidate
	place
	isFrame, isAssay bool
}

// place is where an object stands in its file.
type place struct {
	path string
	// inObject says that it is inside an S4 object or an environment.
	inObject bool
	// hidden says that it is read only if it is asked for by name.
	hidden bool
}

func (p place) child(name string) place {
	// R hides such names too, as it does .Random.seed. A slot such as .xData is only a wrapper.
	p.hidden = p.hidden || strings.HasPrefix(name, ".") && name != ".xData"
	if p.path != "" {
		name = p.path + "." + name
	}
	p.path = name
	return p
}

func (p place) hide() place {
	p.hidden = true
	return p
}

// choose reads the object that the options name, or else the only one that can be meant.
func choose(root *Object, options format.Options) (*nmfkit.Data, error) {
	l := lister{options: options, entered: map[*Object]bool{}}
	l.add(root, place{})
	shown := l.where(func(c candidate) bool { return !c.hidden || options.Variable != "" && c.Name == options.Variable })
	if options.Variable != "" {
		return format.Choose(shown, format.Complete(shown, options.Variable, "."))
	}
	if len(shown) == 0 {
		shown = l.where(func(candidate) bool { return true })
	}
	isTable := func(c candidate) bool { return c.Problem == nil && !c.hidden && (c.isFrame || len(c.Shape) > 1) }
	tablesOutside := l.where(func(c candidate) bool { return isTable(c) && !c.inObject })
	usableOutside := format.Usable(l.where(func(c candidate) bool { return !c.hidden && !c.inObject }))
	assays := l.where(func(c candidate) bool { return isTable(c) && c.isAssay })
	switch {
	case len(tablesOutside) == 1 && len(usableOutside) == 1:
		return format.Prefer(shown, usableOutside[0].Name)
	case len(tablesOutside) == 0 && len(assays) == 1:
		return format.Prefer(shown, assays[0].Name)
	}
	return format.Choose(shown, "")
}

func (l *lister) where(keep func(candidate) bool) (kept []format.Candidate) {
	for _, c := range l.found {
		if keep(c) {
			kept = append(kept, c.Candidate)
		}
	}
	return kept
}

func (l *lister) add(o *Object, at place) {
	switch {
	case len(at.path) > maxNameSize || len(l.found) > format.MaxCandidates || l.entered[o]:
	case o.is("data.frame"):
		load := func() (*nmfkit.Data, error) { return o.frame(l.options) }
		at.hidden = at.hidden || at.inObject && !slices.ContainsFunc(o.items, (*Object).isQuantity)
		l.found = append(l.found, candidate{Candidate: format.Candidate{Name: at.path, Load: load}, place: at, isFrame: true})
	case o.isTripletMatrix():
		l.addMatrix(o, at)
		l.addMembers(o, at.hide())
	case o.kind == typeList || o.kind == typePairs:
		l.addMembers(o, at)
	case o.kind == typeEnvironment:
		l.entered[o], at.inObject = true, true
		l.addMembers(o, at)
	case o.kind == typeS4 && !o.isMatrixClass():
		l.addS4(o, at)
	default:
		l.addMatrix(o, at)
	}
}

func (l *lister) addMembers(o *Object, at place) {
	names := o.names()
	for i, item := range o.items {
		if i < len(names) && names[i] != "" {
			l.add(item, at.child(names[i]))
			continue
		}
		unnamed := at
		unnamed.path = fmt.Sprintf("%s{%d}", at.path, i)
		l.add(item, unnamed)
	}
}

// addMatrix lists o as a matrix, or with the reason why it is none, and returns its entry.
func (l *lister) addMatrix(o *Object, at place) *candidate {
	c := format.Candidate{Name: at.path}
	switch {
	case o.isMatrixClass():
		c.Shape = format.Ints(o.attribute("Dim").Numbers)
		c.Load = func() (*nmfkit.Data, error) { return o.matrixClass(l.options) }
	case o.isTripletMatrix():
		c.Shape = o.tripletShape()
		c.Load = func() (*nmfkit.Data, error) { return o.tripletMatrix(l.options) }
	case o.isQuantity():
		c.Shape, c.Load = o.shape(), o.array
	case o.kind == typeS4:
		c.Problem = fmt.Errorf("it is an object of the class %.60q, with no matrix that can be read: convert it with as.matrix", o.attribute("class").first())
	default:
		c.Problem = errors.New("it is neither a matrix of real numbers nor a data frame: convert it with as.matrix")
	}
	if c.Problem == nil {
		c.Load = withArrayOptions(c.Load, l.options)
	}
	// An object has many slots, of which only the matrices are worth listing.
	at.hidden = at.hidden || at.inObject && (len(c.Shape) < 2 || slices.Contains(c.Shape, 0))
	l.found = append(l.found, candidate{Candidate: c, place: at})
	return &l.found[len(l.found)-1]
}

// addS4 lists the assays of an object, and then what else its slots hold.
func (l *lister) addS4(o *Object, at place) {
	before, inside := len(l.found), at
	inside.inObject = true
	assays, assaySlot := o.assays()
	for _, a := range assays {
		c := l.addMatrix(a.matrix, inside.child(a.path))
		c.isAssay = true
		if c.Problem == nil {
			c.Load = a.describing(c.Load)
		} else {
			c.hidden = at.hidden
		}
	}
	// A delayed array's seed lacks the steps that are still to be applied to it.
	if o.attributes != nil && o.attribute("seed").kind == typeNull {
		for i, slot := range o.attributes.tags {
			if slot != assaySlot {
				l.add(o.attributes.items[i], inside.child(slot))
			}
		}
	}
	if !slices.ContainsFunc(l.found[before:], func(c candidate) bool { return !c.hidden }) {
		l.addMatrix(o, at)
	}
}
