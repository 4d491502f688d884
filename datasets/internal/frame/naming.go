package frame

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

var (
	// Identifying matches the name of a first column that tells rows apart.
	Identifying = regexp.MustCompile(`(?i)^(unnamed: 0|#|index|no\.?|nr\.?|row|samples?|names?|label|spectrum|genes?|features?|(sample|.*[ _.-])?id)$`)
	// Positional matches the name of a first column that places rows on an axis.
	Positional = regexp.MustCompile(`(?i)^(wavelengths?|wavenumbers?|raman shift|frequency|m/?z|ppm|time|year)([ _]*[(\[].*|[ _/]nm)?$`)
	// Counting matches the name of a first column that may only number the rows.
	Counting = regexp.MustCompile(`(?i)^(|unnamed: 0|#|index|no\.?|nr\.?|row)$`)
)

// assignRoles sets the text aside, and a leading column whose header says that it names the rows.
// A column is leading if nothing comes before it but a numbering of the rows.
func (s *classifier) assignRoles() {
	leading := true
	for _, c := range s.columns {
		switch {
		case c.isExplicit:
		case c.index < 0 && s.RowNumbers:
			c.role = numbering
		case c.index < 0:
			c.role = naming
		case leading && s.options.RowNames != nil && *s.options.RowNames == "" && c.Kind == Numbers && c.hint != date:
			c.isExplicit = true // The column that would have named the rows is data.
		default:
			c.role = s.roleOf(c, leading)
		}
		leading = leading && (c.role == numbering || c.index < 0)
	}
}

func (s *classifier) roleOf(c *column, leading bool) role {
	identifiesRows := leading && s.identifiesRows(c)
	switch {
	case identifiesRows && s.HasHeader && Counting.MatchString(c.Name) && c.isCount():
		return numbering
	case identifiesRows:
		return naming
	case c.Kind == Numbers && (len(c.WordRows) == 0 || s.Declared || c.hint != identifier && c.hint != date):
		return measured
	case leading:
		return leadingText
	case c.hint == date || c.Kind == Numbers:
		return label
	}
	return innerText
}

// identifiesRows reports whether a leading column is known to hold names or positions.
func (s *classifier) identifiesRows(c *column) bool {
	isLast := c == s.columns[len(s.columns)-1]
	switch {
	case isLast:
		return false
	case s.Declared, s.options.IsSpectrum:
		return true
	case !s.HasHeader:
		return false
	case s.ShortHeader && c.index == 0 || c.Name == "" && !slices.Contains(c.MissingMarks, "empty"):
		return true
	case c.Kind == Words || c.missing > len(c.WordRows):
		return false
	case len(c.WordRows) > 0:
		return Identifying.MatchString(c.Name)
	case c.Name == nitricOxide:
		return s.Rows >= minRowsToWarn && c.pattern == even && c.values.meanStep() == 1
	}
	return Identifying.MatchString(c.Name) && c.values.isWhole() || Positional.MatchString(c.Name) && c.values.isMonotone()
}

// isCount reports whether the values count up in whole numbers.
func (c *column) isCount() bool {
	return c.missing == 0 && c.low >= 0 && c.values.isWhole() && c.values.allSteps(func(step float64) bool { return step > 0 })
}

// rowKey returns the columns that name the rows: none, one, or several together.
func (s *classifier) rowKey() ([]*column, error) {
	if s.hasExplicitKey() {
		return s.key, nil
	}
	best, fallback := s.bestName()
	if s.ShortHeader && best != nil && best.index == 0 && repeats(best.fields) {
		return nil, errors.New("the header is one name short of the rows, whose first field is not the name of a row, since it repeats: " +
			`add the missing name, or pass datasets.RowNames("1") or datasets.RowNames("")`)
	}
	if best == nil || best.Name == "" && repeats(best.fields) {
		if key := s.compoundKey(); key != nil {
			return key, nil
		}
	}
	best = cmp.Or(best, fallback)
	if best == nil {
		return nil, nil
	}
	return []*column{best}, nil
}

// bestName returns the column with the best claim to name the rows, and one that numbers them. Either may be nil.
func (s *classifier) bestName() (best, fallback *column) {
	var called *column
	var unique []*column
	for _, c := range s.columns {
		switch {
		case c.role == naming:
			return c, fallback
		case c.role == numbering:
			fallback = c
		case c.role != leadingText && c.role != innerText || repeats(c.fields):
		case c.role == leadingText:
			return c, fallback
		case len(c.fields) < 2 || slices.Contains(c.fields, ""):
		case called == nil && Identifying.MatchString(c.Name):
			called = c
		case areWords(c.fields): // Dates and times differ too, and are no names.
			unique = append(unique, c)
		}
	}
	if called == nil && len(unique) == 1 {
		return unique[0], fallback
	}
	return called, fallback
}

// compoundKey returns the fewest leading labels that each repeat, but together tell the rows apart.
func (s *classifier) compoundKey() (key []*column) {
	const maxKeyColumns = 5
	for _, c := range s.columns {
		if c.role == numbering {
			continue
		}
		if c.fields == nil || c.isMeasured() || c.isExplicit || len(key) == maxKeyColumns || slices.Contains(c.fields, "") || !repeats(c.fields) {
			return nil
		}
		key = append(key, c)
		if len(key) > 1 && !repeats(joinFields(key)) {
			return key
		}
	}
	return nil
}

// joinFields returns a name for each row: its fields in the columns, with spaces between them.
func joinFields(columns []*column) []string {
	if len(columns) == 0 {
		return nil
	}
	if len(columns) == 1 {
		return columns[0].fields
	}
	names, parts := make([]string, len(columns[0].fields)), make([]string, len(columns))
	for i := range names {
		for n, c := range columns {
			parts[n] = c.fields[i]
		}
		names[i] = strings.Join(parts, " ")
	}
	return names
}

// describeRows keeps as labels the columns that are not fitted, unless one is the row names by itself.
func (s *classifier) describeRows(key []*column) {
	switch {
	case len(key) > 1:
		s.note("%s together name the rows", describeColumns(key))
	case len(key) == 1 && key[0].index == 0 && key[0].Name != "":
		s.note("the first column, %s, names the rows", format.Quote(key[0].Name))
	case len(key) == 1:
		s.note("%s names the rows", key[0].describeColumn())
	}
	var kept []string
	for _, c := range s.columns {
		if c.isMeasured() || c.role == axisCopy || len(key) == 1 && c == key[0] {
			continue
		}
		name := c.labelName()
		s.info.Rows.Labels = append(s.info.Rows.Labels, nmfkit.Labels{Name: name, Text: c.fields})
		kept = append(kept, strconv.Quote(name))
	}
	if len(kept) > 0 {
		s.note("kept as labels, and not fitted: %s", format.ListUpTo(kept, maxListed))
	}
}

func (c *column) labelName() string { return cmp.Or(c.Name, fmt.Sprint("column ", c.index+1)) }

// columnNames returns the names of the measured columns. Where the header repeats one name,
// such as "Abs", the line of groups above it may tell them apart.
func (s *classifier) columnNames(data []*column) []string {
	if !s.HasHeader {
		return nil
	}
	var names, groups, both []string
	for _, c := range data {
		names, groups, both = append(names, c.Name), append(groups, c.Group), append(both, strings.TrimSpace(c.Group+" "+c.Name))
	}
	if !repeats(names) || slices.Contains(groups, "") {
		return names
	}
	for _, better := range [][]string{groups, both} {
		if !repeats(better) {
			s.note("the names of the columns repeat, so the line beside them is used to tell the columns apart")
			return better
		}
	}
	return names
}

// nameAxis takes an axis's name and unit from a header such as "Wavelength (nm)".
func nameAxis(a *nmfkit.Axis, header string) {
	a.Name = header
	if parts := bracketedUnit.FindStringSubmatch(header); parts != nil {
		a.Name, a.Unit = parts[1], cmp.Or(a.Unit, parts[2])
	}
}

// areWords reports whether most of the fields start with a letter.
func areWords(fields []string) bool {
	words := 0
	for _, field := range fields {
		if strings.IndexFunc(field, unicode.IsLetter) == 0 {
			words++
		}
	}
	return 2*words > len(fields)
}

// repeats reports whether two fields are the same.
func repeats(fields []string) bool {
	seen := map[string]bool{}
	for _, field := range fields {
		if seen[field] {
			return true
		}
		seen[field] = true
	}
	return false
}
