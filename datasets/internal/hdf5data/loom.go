package hdf5data

import (
	"path"
	"slices"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/nmfkit"
)

func isLoom(o *hdf5.Object) bool { return o.Has("matrix", "row_attrs", "col_attrs") }

// addLoom lists the matrix and its layers, which Loom stores as genes × cells.
func (l *lister) addLoom(group *hdf5.Object, groupName string) {
	add := func(o *hdf5.Object, name string) {
		l.found = append(l.found, annotated(l.matrix(o, name), func(info *nmfkit.Info) (err error) {
			info.Notes = append(info.Notes, "Loom has genes as rows and cells as columns: pass datasets.Transpose() to make the cells the samples")
			info.Rows, err = loomAttributes(info, group, "row_attrs", "Gene", "var_names")
			if err != nil {
				return err
			}
			info.Columns, err = loomAttributes(info, group, "col_attrs", "CellID", "obs_names")
			return err
		}))
	}
	name := path.Join(groupName, "matrix")
	l.primary = append(l.primary, name)
	if o, err := group.Get("matrix"); err != nil {
		l.found = append(l.found, format.Candidate{Name: name, Problem: err})
	} else {
		add(o, name)
	}
	l.eachMember(group, groupName, "layers", add)
}

// loomAttributes makes labels of the vectors in a group, and names of the one that goes by any of the given names.
func loomAttributes(info *nmfkit.Info, loom *hdf5.Object, groupName string, naming ...string) (nmfkit.Dimension, error) {
	group, err := loom.Get(groupName)
	if err != nil {
		return nmfkit.Dimension{}, err
	}
	names, err := group.Names()
	var t table
	for _, name := range names {
		column, err := readVectorAt(group, name)
		if err == nil && t.index == nil && slices.Contains(naming, name) {
			t.index = asText(column)
		} else {
			t.add(name, column, err)
		}
	}
	info.Notes = append(info.Notes, t.notes(groupName)...)
	return nmfkit.Dimension{Names: t.index, Labels: t.columns}, err
}
