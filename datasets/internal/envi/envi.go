// Package envi reads ENVI cubes: a file of numbers, and a .hdr file that describes it.
package envi

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/internal/packed"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Format is the ENVI cube, given by either of its files.
var Format = format.Format{
	Name:   "an ENVI cube",
	Match:  func(f *format.File) bool { return f.Entries == nil && f.Path != "" && headerOf(f.Path) != "" },
	Read:   read,
	Locate: locate,
}

// extensions are those that the file of numbers may have.
var extensions = []string{"", ".img", ".dat", ".raw", ".bsq", ".bil", ".bip", ".bin", ".sli", ".envi", ".cube", ".hyspex"}

// headerOf returns the ENVI header that path is, or that describes it, or "".
func headerOf(path string) string {
	candidates := []string{path, path + ".hdr", path + ".HDR"}
	// A table or a preview may share the cube's name.
	if ext := filepath.Ext(path); slices.Contains(extensions, strings.ToLower(ext)) {
		candidates = append(candidates, strings.TrimSuffix(path, ext)+".hdr", strings.TrimSuffix(path, ext)+".HDR")
	}
	if at := slices.IndexFunc(candidates, isHeader); at >= 0 {
		return candidates[at]
	}
	return ""
}

func isFile(path string) bool {
	stat, err := os.Stat(path)
	return err == nil && stat.Mode().IsRegular()
}

func isHeader(path string) bool {
	if !isFile(path) {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }() // Nothing was written.
	head := make([]byte, 16)
	n, _ := f.Read(head) // What cannot be read is no header.
	first, _, _ := strings.Cut(lineEnds.Replace(strings.TrimPrefix(string(head[:n]), "\ufeff")), "\n")
	return strings.TrimSpace(first) == "ENVI"
}

// describe reads the header of a cube, given either of its files.
func describe(path string) (format.Located, error) {
	cube, headerPath := format.Located{Path: path}, headerOf(path)
	text, err := format.ReadFile(headerPath)
	if err != nil {
		return cube, err
	}
	h, err := parseHeader(strings.ToValidUTF8(string(text), "?"))
	if err != nil {
		return cube, err
	}
	cube.Layout, err = h.layout()
	if err != nil {
		return cube, err
	}
	cube.Info = h.info(cube.Layout)
	if path == headerPath {
		cube.Path, err = findCubeFile(path)
	}
	return cube, err
}

func findCubeFile(header string) (string, error) {
	base := strings.TrimSuffix(header, filepath.Ext(header))
	for _, ext := range extensions {
		for _, path := range []string{base + ext, base + strings.ToUpper(ext)} {
			if path != header && isFile(path) {
				return path, nil
			}
		}
	}
	return "", fmt.Errorf("this is an ENVI header, and its cube is not beside it: name that %s, or end it in one of %s",
		filepath.Base(base), strings.Join(extensions[1:], " "))
}

// checkSize compares the cube with the size of its file.
func checkSize(cube *format.Located, size int64) error {
	end, err := cube.Layout.End(size)
	if err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(cube.Path), err)
	}
	if spare := size - int64(end); spare > int64(cube.Layout.LinePadding) {
		cube.Info.Notes = append(cube.Info.Notes,
			fmt.Sprintf("the cube ends %d bytes before its file does: check the header's sizes and data type", spare))
	}
	return nil
}

func locate(f *format.File) (format.Located, error) {
	cube, err := describe(f.Path)
	if err != nil {
		return cube, err
	}
	numbers, err := format.OpenInPlace(cube.Path)
	if err != nil {
		return cube, err
	}
	defer numbers.Close()
	err = checkSize(&cube, numbers.Reader().Size())
	return cube, err
}

func read(f *format.File, _ format.Options) (*nmfkit.Data, error) {
	cube, err := describe(f.Path)
	if err != nil {
		return nil, err
	}
	numbers, err := format.Open(cube.Path)
	if err != nil {
		return nil, err
	}
	defer numbers.Close()
	if err := checkSize(&cube, numbers.Reader().Size()); err != nil {
		return nil, err
	}
	rows, cols := cube.Layout.Dims()
	cells, err := packed.Allocate(rows, cols)
	if err != nil {
		return nil, err
	}
	content, err := numbers.Bytes()
	if err != nil {
		return nil, err
	}
	cube.Layout.Read(content, cells, cols, 0, rows, 0, cols)
	return nmfkit.NewData(mat.NewDense(rows, cols, cells)).WithInfo(cube.Info), nil
}
