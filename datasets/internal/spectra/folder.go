package spectra

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/table"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Folder is a folder with one spectrum in each file, as text or JCAMP-DX. It must be tried before
// a folder of images. A few plots among the spectra do not make it one.
var Folder = format.Format{
	Name: "a folder of spectra",
	Takes: []string{"Encoding", "Delimiter", "Decimal", "Header", "SkipLines", "LastLine", "Missing", "BelowLimit",
		"Variable", "RowNames", "LabelColumns", "DataColumns", "LabelRows"},
	Match: func(f *format.File) bool {
		if f.Entries == nil {
			return false
		}
		files, err := list(f.Path)
		return err == nil && len(files.spectra) > max(1, 2*files.images)
	},
	Read: readFolder,
}

var (
	spectrumFile = regexp.MustCompile(`(?i)\.(txt|csv|tsv|tab|dat|asc|prn|dpt|xye?|chi|counts?|jdx|dx|jcm|jcamp)(\.(gz|bz2|xz|zst))?$`)
	imageFile    = regexp.MustCompile(`(?i)\.(png|jpe?g|gif|bmp|tiff?|webp|pgm)$`)
	proseFile    = regexp.MustCompile(`(?i)^(read_?me|licen[cs]e|copying|citation|changelog)\b`)
)

// listing sorts the files of a folder and its subfolders. Hidden ones are left out.
type listing struct {
	spectra, others []string
	images          int
}

func list(folder string) (l listing, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		isHidden := strings.HasPrefix(entry.Name(), ".")
		switch {
		case isHidden && entry.IsDir():
			return fs.SkipDir
		case isHidden || entry.IsDir():
		case spectrumFile.MatchString(name) && !proseFile.MatchString(entry.Name()):
			l.spectra = append(l.spectra, name)
		default:
			l.others = append(l.others, name)
			if imageFile.MatchString(name) {
				l.images++
			}
		}
		return nil
	})
	if len(l.spectra) < 2 && l.images == 0 {
		l.adoptTextFiles(folder)
	}
	format.SortNaturally(l.spectra)
	return l, err
}

// adoptTextFiles takes the files of the commonest extension for spectra if they are text, since
// instruments have extensions of their own. Those that only number the files count as one.
func (l *listing) adoptTextFiles(folder string) {
	byExtension := map[string][]string{}
	var commonest []string
	for _, name := range l.others {
		if proseFile.MatchString(path.Base(name)) {
			continue
		}
		extension := strings.ToLower(strings.Trim(path.Ext(name), ".0123456789"))
		byExtension[extension] = append(byExtension[extension], name)
		if len(byExtension[extension]) > len(commonest) {
			commonest = byExtension[extension]
		}
	}
	if len(commonest) < 2 {
		return
	}
	first, err := format.Open(filepath.Join(folder, filepath.FromSlash(commonest[0])))
	if err != nil {
		return
	}
	defer first.Close()
	if table.Format.Match(first) {
		others := slices.DeleteFunc(l.others, func(name string) bool { return slices.Contains(commonest, name) })
		l.spectra, l.others = commonest, slices.Concat(others, l.spectra)
	}
}

// messages gathers the notes, or the warnings, of many files, and says each once.
type messages struct {
	texts []string
	files map[string][]string
}

func (r *messages) add(file string, texts []string) {
	if r.files == nil {
		r.files = map[string][]string{}
	}
	for _, text := range texts {
		if r.files[text] == nil {
			r.texts = append(r.texts, text)
		}
		r.files[text] = append(r.files[text], file)
	}
}

// summary lists the first remarks, each with the files that it is about.
func (r *messages) summary() (lines []string) {
	const maxLines = 8
	for _, text := range r.texts[:min(len(r.texts), maxLines)] {
		lines = append(lines, format.ListUpTo(r.files[text], 2)+": "+text)
	}
	if len(r.texts) > maxLines {
		lines = append(lines, fmt.Sprintf("there are %d more such messages: open a file by itself to see its own", len(r.texts)-maxLines))
	}
	return lines
}

func readFolder(f *format.File, o format.Options) (*nmfkit.Data, error) {
	files, err := list(f.Path)
	if err != nil {
		return nil, err
	}
	var all []spectrum
	var notes, warnings messages
	for _, name := range files.spectra {
		s, info, err := readFile(filepath.Join(f.Path, filepath.FromSlash(name)), o)
		if err != nil {
			return nil, fmt.Errorf("%s: %w; if it is not a spectrum, move it out of the folder", name, err)
		}
		s.name = name
		all = append(all, s)
		notes.add(name, info.Notes)
		warnings.add(name, info.Warnings)
	}
	d, err := stack(all)
	if err != nil {
		return nil, err
	}
	info := d.Info()
	info.Rows = describeFiles(files.spectra)
	info.Notes = slices.Concat([]string{fmt.Sprintf("each of the %d files is a row", len(all))}, info.Notes, notes.summary())
	if len(files.others) > 0 {
		info.Notes = append(info.Notes, "skipped, by their names: "+format.ListUpTo(files.others, 5))
	}
	info.Warnings = append(info.Warnings, warnings.summary()...)
	return d.WithInfo(info), nil
}

// describeFiles names the rows after the files, with no extension unless that alone tells two apart.
// Subfolders give a label.
func describeFiles(files []string) (rows nmfkit.Dimension) {
	folders := nmfkit.Labels{Name: "folder"}
	for _, file := range files {
		rows.Names, folders.Text = append(rows.Names, spectrumFile.ReplaceAllString(file, "")), append(folders.Text, path.Dir(file))
	}
	if len(slices.Compact(slices.Sorted(slices.Values(rows.Names)))) < len(files) {
		rows.Names = files
	}
	if slices.ContainsFunc(folders.Text, func(folder string) bool { return folder != "." }) {
		rows.Labels = []nmfkit.Labels{folders}
	}
	return rows
}

// readFile returns the one spectrum of a file, and an Info with its notes and warnings.
func readFile(name string, o format.Options) (spectrum, nmfkit.Info, error) {
	f, err := format.Open(name)
	if err != nil {
		return spectrum{}, nmfkit.Info{}, err
	}
	defer f.Close()
	if JCAMP.Match(f) {
		all, warnings, err := readJCAMP(f, o)
		switch {
		case err != nil:
			return spectrum{}, nmfkit.Info{}, err
		case len(all) > 1:
			return spectrum{}, nmfkit.Info{}, fmt.Errorf("it holds %d spectra, so choose one with datasets.Variable, or open the file by itself", len(all))
		}
		if len(o.Missing) > 0 { // The format has its own mark for a missing value.
			o.Given = append(slices.Clip(o.Given), "Missing")
		}
		return all[0], nmfkit.Info{Warnings: warnings}, o.Only(JCAMP.Name, JCAMP.Takes...)
	}
	if !table.Format.Match(f) {
		return spectrum{}, nmfkit.Info{}, errors.New("it is empty, or is not text")
	}
	if err := o.Only(table.Format.Name, table.Format.Takes...); err != nil {
		return spectrum{}, nmfkit.Info{}, err
	}
	o.IsSpectrum = true
	d, err := table.Format.Read(f, o)
	if err != nil {
		return spectrum{}, nmfkit.Info{}, err
	}
	s, err := spectrumOf(d)
	return s, d.Info(), err
}

// spectrumOf takes a table with one column of values, whose row names are positions or other keys.
func spectrumOf(d *nmfkit.Data) (s spectrum, err error) {
	rows, columns := d.Dims()
	if columns > 1 {
		return s, fmt.Errorf("it has %d columns of values, and a file in a folder must have one: "+
			`choose it with datasets.DataColumns, by name or by number from "1", or open the file by itself`, columns)
	}
	s.values = mat.Col(nil, 0, d)
	names := d.RowNames()
	if axis := d.Info().Rows.Axis; axis != nil {
		s.axis = *axis
		return s, nil
	}
	s.axis.Values, s.axis.Unit = format.Positions(names)
	if s.axis.Values != nil && (format.IsOverlappingAxis(s.axis.Values) || format.IsMonotone(s.axis.Values)) {
		return s, nil
	}
	s.axis, s.keys = nmfkit.Axis{}, names
	for i := len(names); i < rows; i++ { // A single column has only the numbers of its lines.
		s.keys = append(s.keys, fmt.Sprint(i+1))
	}
	return s, nil
}
