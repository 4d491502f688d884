package hdf5data

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/hdf5"
	"github.com/nmfkit/nmfkit/datasets/internal/tenx"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// isAnnData goes by the two tables, since files from before anndata 0.8 do not name their encoding.
func isAnnData(o *hdf5.Object) bool {
	isTable := func(name string) bool {
		table, err := o.Get(name)
		if err != nil {
			return o.Has(name) && o.Text("encoding-type") == "anndata"
		}
		records, err := table.Array()
		return table.Text("_index") != "" || err == nil && records.IsCompound()
	}
	return isTable("obs") && isTable("var")
}

// addAnnData lists X and the other matrices, each with the tables that describe its rows and columns.
func (l *lister) addAnnData(group *hdf5.Object, groupName string) {
	add := func(c format.Candidate, rows, columns string) {
		l.found = append(l.found, annotated(c, func(info *nmfkit.Info) error { return describeAnnData(info, group, rows, columns) }))
	}
	// Before anndata 0.7, the parts of raw stood beside the others.
	for _, part := range []struct{ name, matrix, columns string }{{"X", "X", "var"}, {"raw/X", "raw/X", "raw/var"}, {"raw/X", "raw.X", "raw.var"}} {
		if !group.Has(part.matrix) {
			continue
		}
		name := path.Join(groupName, part.name)
		x, err := group.Get(part.matrix)
		if err == nil && x.Text("encoding-type") == "null" {
			continue
		}
		if part.name == "X" {
			l.primary = append(l.primary, name)
		}
		if err != nil {
			l.found = append(l.found, format.Candidate{Name: name, Problem: err})
			continue
		}
		add(l.matrix(x, name), "obs", part.columns)
	}
	for _, part := range []struct{ name, rows, columns string }{
		{"layers", "obs", "var"}, {"obsm", "obs", ""}, {"varm", "var", ""}, {"obsp", "obs", "obs"}, {"varp", "var", "var"},
	} {
		l.eachMember(group, groupName, part.name, func(member *hdf5.Object, name string) {
			if member.Text("encoding-type") == "dataframe" {
				add(format.Candidate{Name: name, Load: func() (*nmfkit.Data, error) { return tableAsMatrix(member) }}, part.rows, "")
			} else {
				add(l.matrix(member, name), part.rows, part.columns)
			}
		})
		// Before anndata 0.7, obsm and varm were arrays of records.
		if records, err := group.Dataset(part.name); err == nil {
			for _, field := range records.Fields() {
				add(fieldMatrix(field, path.Join(groupName, part.name, field.Name)), part.rows, "")
			}
		}
	}
}

func fieldMatrix(field hdf5.Field, name string) format.Candidate {
	return format.Candidate{Name: name, Shape: field.Shape, Problem: field.NotNumeric(), Load: func() (*nmfkit.Data, error) {
		cells, err := field.Numbers()
		if err != nil {
			return nil, err
		}
		return format.Dense(field.Shape, cells)
	}}
}

// annotated returns c with a description that is added once it is loaded.
func annotated(c format.Candidate, describe func(*nmfkit.Info) error) format.Candidate {
	load := c.Load
	c.Load = func() (*nmfkit.Data, error) {
		d, err := load()
		if err != nil {
			return nil, err
		}
		info := d.Info()
		if err := describe(&info); err != nil {
			return nil, err
		}
		rows, cols := d.Dims()
		if named := len(info.Rows.Names); named > 0 && named != rows {
			return nil, fmt.Errorf("the matrix has %d rows, and the file names %d: save it again", rows, named)
		}
		if named := len(info.Columns.Names); named > 0 && named != cols {
			return nil, fmt.Errorf("the matrix has %d columns, and the file names %d: save it again", cols, named)
		}
		for _, side := range []struct {
			*nmfkit.Dimension
			size int
		}{{&info.Rows, rows}, {&info.Columns, cols}} {
			side.Labels = slices.DeleteFunc(side.Labels, func(l nmfkit.Labels) bool {
				hasWrongLength := length(l) != side.size
				if hasWrongLength {
					info.Notes = append(info.Notes, fmt.Sprintf("the label %q is left out: it has %d values, not %d", l.Name, length(l), side.size))
				}
				return hasWrongLength
			})
		}
		return d.WithInfo(info), nil
	}
	return c
}

// describeAnnData takes the names and labels from the tables at two paths. An empty path stands for none.
func describeAnnData(info *nmfkit.Info, group *hdf5.Object, rows, columns string) error {
	for _, side := range []struct {
		dimension *nmfkit.Dimension
		table     string
	}{{&info.Rows, rows}, {&info.Columns, columns}} {
		if side.table == "" {
			continue
		}
		t, err := readTableAt(group, side.table)
		if err != nil {
			return fmt.Errorf("%s: %w", side.table, err)
		}
		*side.dimension = nmfkit.Dimension{Names: t.index, Labels: t.columns}
		info.Notes = append(info.Notes, t.notes(side.table)...)
	}
	// Scanpy keeps Cell Ranger's type of each feature under this name.
	if at := slices.IndexFunc(info.Columns.Labels, func(l nmfkit.Labels) bool { return l.Name == "feature_types" }); at >= 0 {
		if types := tenx.Types(info.Columns.Labels[at].Text); len(types) > 1 {
			info.Warnings = append(info.Warnings, fmt.Sprintf("the columns mix features of the types %q, which are counted on different scales: "+
				`keep one type, by the label "feature_types"`, types))
		}
	}
	return nil
}

// warnIfScaled points from an X that was centred, as Scanpy's scale leaves it, to the matrices that may hold the counts.
func (l *lister) warnIfScaled(x *nmfkit.Data, name string) (warnings []string) {
	group, isX := strings.CutSuffix(name, "X")
	var others []string
	for _, c := range l.found {
		if c.Problem == nil && (c.Name == group+"raw/X" || strings.HasPrefix(c.Name, group+"layers/")) {
			others = append(others, strconv.Quote(c.Name))
		}
	}
	// Centring leaves negative cells in every row.
	if !isX || len(others) == 0 || floats.Min(mat.Row(nil, 0, x)) >= 0 {
		return nil
	}
	return []string{fmt.Sprintf("%q has negative cells, so it may have been centred: for the counts, pass datasets.Variable one of %s", name, format.ListUpTo(others, 10))}
}
