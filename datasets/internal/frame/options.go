package frame

import (
	"strconv"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/errkind"
)

// applyOptions gives their roles to the columns that the options name.
func (s *classifier) applyOptions() error {
	o := s.options
	if _, err := s.assignRole("LabelColumns", o.LabelColumns, label); err != nil {
		return err
	}
	var err error
	switch {
	case len(o.RowNamesFrom) > 0:
		s.key, err = s.assignRole("RowNamesFrom", o.RowNamesFrom, label)
	case o.RowNames != nil && *o.RowNames != "":
		s.key, err = s.assignRole("RowNames", []string{*o.RowNames}, label)
		s.key = s.key[:min(len(s.key), 1)] // Several columns may have that name.
	}
	if err != nil {
		return err
	}
	data, err := s.assignRole("DataColumns", o.DataColumns, measured)
	if o.IsSpectrum && len(data) > 0 { // A spectrum has one column of values, which the option chooses.
		for _, c := range s.columns[1:] {
			if !c.isExplicit {
				c.role, c.isExplicit = label, true
			}
		}
	}
	return err
}

// assignRole gives a role to the columns that an option names, and returns them.
func (s *classifier) assignRole(option string, names []string, r role) (isExplicit []*column, err error) {
	for _, name := range names {
		found, err := s.find(option, name)
		if err != nil {
			return nil, err
		}
		for _, c := range found {
			if r == measured && (c.index < 0 || c.isExplicit && !c.isMeasured()) {
				return nil, errkind.Errorf(errkind.ErrSetting, "%s cannot be both data and a label or the row names: leave it out of one option", c.describeColumn())
			}
			c.role, c.isExplicit = r, true
		}
		isExplicit = append(isExplicit, found...)
	}
	return isExplicit, nil
}

// find returns the columns of that name or, if there is none, the one of that number.
func (s *classifier) find(option, name string) ([]*column, error) {
	want := format.CleanName(name)
	found := s.where(func(c *column) bool { return c.Name == want && want != "" })
	if len(found) > 0 {
		return found, nil
	}
	place, err := strconv.Atoi(name)
	if err == nil && 1 <= place && place <= len(s.Columns) {
		return s.where(func(c *column) bool { return c.index == place-1 }), nil
	}
	names := make([]string, len(s.columns))
	for j, c := range s.columns {
		names[j] = c.asArgument()
	}
	return nil, errkind.Errorf(errkind.ErrSetting, "there is no column %q: pass datasets.%s one of %s", name, option, format.ListUpTo(names, 30))
}

// hasExplicitKey reports whether an option says what names the rows, or that nothing does.
func (s *classifier) hasExplicitKey() bool {
	return s.options.RowNames != nil || len(s.options.RowNamesFrom) > 0
}
