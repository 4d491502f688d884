// Package pictures reads a folder of images, one for each row.
package pictures

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is a folder of images. It matches any folder.
var Format = format.Format{
	Name:  "a folder of images",
	Match: func(f *format.File) bool { return f.Entries != nil },
	Read:  func(f *format.File, _ format.Options) (*nmfkit.Data, error) { return read(f.Path) },
}

var extensions = []string{".png", ".jpg", ".jpeg", ".gif", ".bmp", ".tif", ".tiff", ".webp", ".pgm"}

func read(folder string) (*nmfkit.Data, error) {
	files, others, err := list(os.DirFS(folder))
	if err != nil {
		return nil, err
	}
	if len(files) == 0 {
		return nil, fmt.Errorf("the folder holds no images (%s), no matrix.mtx and no set of spectra as text or JCAMP-DX: "+
			"pass the path of a file in it", strings.Join(extensions, " "))
	}
	// The first pass reads only the headers, so that the size is known before the memory is taken.
	var names, fileOfRow []string
	var width, height int
	err = eachPicture(folder, files, func(file string, p picture) error {
		if names == nil {
			width, height = p.width, p.height
		}
		if p.width != width || p.height != height {
			return fmt.Errorf("it has an image of %d×%d pixels, and %s is %d×%d: give all images one size", p.width, p.height, names[0], width, height)
		}
		names = append(names, p.rowNames(file)...)
		fileOfRow = append(fileOfRow, slices.Repeat([]string{file}, p.rows)...)
		return nil
	})
	if err != nil {
		return nil, err
	}
	c, err := newCanvas(len(names), width, height)
	if err != nil {
		return nil, err
	}
	err = eachPicture(folder, files, func(_ string, p picture) error { return c.add(p) })
	if err != nil {
		return nil, err
	}
	info := nmfkit.Info{
		Quantity: "brightness", Notes: c.finish(),
		Rows:    nmfkit.Dimension{Noun: "image", Names: names, Labels: folders(fileOfRow)},
		Columns: nmfkit.Dimension{Noun: "pixel", Image: &nmfkit.Image{Height: height, Width: width}},
	}
	if c.rowsAsStored > 0 && c.rowsAsStored < len(names) {
		info.Warnings = []string{"some images run from 0 to 1 and others are as stored, so their scales may differ: save them all with one type of sample"}
	}
	if len(names) > len(files) {
		info.Notes = append(info.Notes, "each page or band of a TIFF file is a row: pass the file itself to read it as pixels × bands")
	}
	if len(others) > 0 {
		info.Notes = append(info.Notes, "skipped, as they are not images: "+format.ListUpTo(others, 5))
	}
	return nmfkit.NewData(mat.NewDense(len(names), width*height, c.cells)).WithInfo(info), nil
}

// eachPicture visits the pictures in the files, one file at a time.
func eachPicture(folder string, files []string, visit func(file string, p picture) error) error {
	for _, name := range files {
		file, err := format.Open(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		pictures, err := picturesIn(file)
		for i := 0; i < len(pictures) && err == nil; i++ {
			err = visit(name, pictures[i])
		}
		file.Close()
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}

// list returns the images, in an order that has 2 before 10, and the other files. Hidden ones are neither.
func list(folder fs.FS) (images, others []string, err error) {
	err = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case strings.HasPrefix(entry.Name(), ".") || entry.IsDir():
		case slices.Contains(extensions, strings.ToLower(path.Ext(name))):
			images = append(images, name)
		default:
			others = append(others, name)
		}
		return nil
	})
	format.SortNaturally(images)
	return images, others, err
}

// folders labels the images by their subfolders, if they have any.
func folders(names []string) []nmfkit.Labels {
	if !slices.ContainsFunc(names, func(name string) bool { return path.Dir(name) != "." }) {
		return nil
	}
	label := nmfkit.Labels{Name: "folder"}
	for _, name := range names {
		label.Text = append(label.Text, path.Dir(name))
	}
	return []nmfkit.Labels{label}
}
