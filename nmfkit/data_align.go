package nmfkit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nmfkit/nmfkit/internal/errkind"
)

// A reference is the rows or the columns that a second matrix must line up with.
type reference struct {
	// owner and side describe them for a message, such as "the data" and "column".
	owner, side string
	names       []string
	// strict refuses names that differ at all, rather than fall back on positions.
	strict bool
}

func (d *Data) rowReference() reference {
	return reference{owner: "the data", side: "row", names: d.Info().Rows.Names}
}

func (d *Data) columnReference() reference {
	return reference{owner: "the data", side: "column", names: d.Info().Columns.Names}
}

// order returns the place among names of each of the reference's, or nil to go by position.
// Names decide if they are the same set. Positions decide if either side has no names, or if
// every name that they share is in the same place on both. Anything else is an error.
func (r reference) order(what string, names []string) ([]int, error) {
	if len(r.names) == 0 || len(names) == 0 || slices.Equal(r.names, names) {
		return nil, nil
	}
	places, repeated := placesOf(names)
	wanted, repeatedHere := placesOf(r.names)
	extra, lacking := namesNotIn(wanted, names), namesNotIn(places, r.names)
	order, moved := make([]int, len(r.names)), false
	for i, name := range r.names {
		place, shared := places[name]
		order[i] = place
		moved = moved || shared && (i >= len(names) || names[i] != name)
	}
	sameSet := len(extra)+len(lacking) == 0
	repeated = append(repeated, repeatedHere...)
	switch {
	case sameSet && len(repeated) == 0:
		return order, nil
	case sameSet:
		return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the %ss of %s cannot be matched with those of %s by name, since %q comes twice: "+
			"rename one, or put them in the same order and drop the names", r.side, what, r.owner, repeated[0])
	case !moved && !r.strict && (len(names) == len(r.names) || len(extra) == len(names)):
		return nil, nil
	}
	var odd []string
	if len(extra) > 0 {
		odd = append(odd, fmt.Sprintf("%s does not have the %s of %s", r.owner, r.listed(extra), what))
	}
	if len(lacking) > 0 {
		odd = append(odd, fmt.Sprintf("%s lacks %s's %s", what, r.owner, r.listed(lacking)))
	}
	return nil, errkind.Errorf(errkind.ErrMismatch, "nmfkit: the names do not match: %s: rename, add or drop those (in data, a column that was not measured is NaN), "+
		"or drop all names to go by position", strings.Join(odd, ", and "))
}

func placesOf(names []string) (places map[string]int, repeated []string) {
	places = make(map[string]int, len(names))
	for i, name := range names {
		if _, seen := places[name]; seen {
			repeated = append(repeated, name)
		}
		places[name] = i
	}
	return places, repeated
}

func namesNotIn(places map[string]int, names []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		_, found := places[name]
		return found
	})
}

func (r reference) listed(names []string) string {
	const maxListed = 10
	if len(names) == 1 {
		return fmt.Sprintf("%s %q", r.side, names[0])
	}
	list := r.side + "s " + strings.Trim(fmt.Sprintf("%q", names[:min(maxListed, len(names))]), "[]")
	if len(names) > maxListed {
		list += fmt.Sprintf(" and %d more", len(names)-maxListed)
	}
	return list
}

// alignedWith returns the matrix with its rows and columns in the order of the references.
// One that is not set, or that the checks of its shape will refuse, is returned as it is.
func (d *Data) alignedWith(what string, rows, columns reference) (*Data, error) {
	isReadable := d.check() == nil
	if !isReadable {
		return d, nil
	}
	rowOrder, err := rows.order(what, d.info.Rows.Names)
	if err != nil {
		return d, err
	}
	columnOrder, err := columns.order(what, d.info.Columns.Names)
	if err != nil || rowOrder == nil && columnOrder == nil {
		return d, err
	}
	return d.picked(rowOrder, columnOrder)
}

// inverse returns where each place goes under an order, or nil for nil.
func inverse(order []int) []int {
	to := slices.Clone(order)
	for i, from := range order {
		to[from] = i
	}
	return to
}

// inOrder passes a list that was not set, and any list if the order is nil.
func inOrder[T any](list []T, order []int) []T {
	if len(list) == 0 || order == nil {
		return list
	}
	picked := make([]T, len(order))
	for i, from := range order {
		picked[i] = list[from]
	}
	return picked
}
