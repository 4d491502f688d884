// Package docs_test keeps the README and the docs true.
package docs_test

import (
	"errors"
	"fmt"
	"image/png"
	"io/fs"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/internal/testenv"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// A shell runs commands in a folder, with variables on top of the test's own.
type shell struct {
	t   *testing.T
	dir string
	env []string
}

func (s shell) run(name string, args ...string) string {
	s.t.Helper()
	command := exec.CommandContext(s.t.Context(), name, args...)
	var complaint strings.Builder
	command.Dir, command.Stderr = s.dir, &complaint
	// In a git hook, such variables would point at the user's own repository.
	inherited := slices.DeleteFunc(command.Environ(), func(variable string) bool { return strings.HasPrefix(variable, "GIT_") })
	command.Env = slices.Concat(inherited, s.env)
	output, err := command.Output()
	if err != nil {
		s.t.Fatalf("%s %s: %v\n%s%s", name, args, err, output, &complaint)
	}
	return strings.TrimSpace(string(output))
}

func (s shell) write(name, content string) {
	s.t.Helper()
	path := filepath.Join(s.dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(content), 0o666)); err != nil {
		s.t.Fatal(err)
	}
}

// newExample makes a module outside the checkout, with the README's first program in it.
func newExample(t *testing.T, env ...string) shell {
	t.Helper()
	s := shell{t, t.TempDir(), append([]string{"GOWORK=", "GOPROXY=off", "GONB_PIPE=", "NMFKIT_CACHE=" + t.TempDir()}, env...)}
	s.write("main.go", regexp.MustCompile("(?s)```go\r?\n(.*?)```").FindStringSubmatch(read(t, "../README.md"))[1])
	s.run("go", "mod", "init", "example")
	return s
}

// runExample builds the example, and where the scene is at hand runs it and checks the README's picture.
func (s shell) runExample() {
	s.t.Helper()
	s.run("go", "build", "-o", "example.exe", ".")
	testenv.NeedData(s.t)
	data, err := filepath.Abs(os.Getenv("NMFKIT_DATA"))
	if err != nil {
		s.t.Fatal(err)
	}
	s.env = append(s.env, "NMFKIT_DATA="+data)
	if output := s.run(filepath.Join(s.dir, "example.exe")); !regexp.MustCompile(`(?s)4 components.*Unmix`).MatchString(output) {
		s.t.Errorf("it printed:\n%s", output)
	}
	// Processors differ in their rounding, which changes a few pixels slightly.
	const maxMeanDifference = 0.002
	if difference := meanDifference(s.t, filepath.Join(s.dir, "jasper.png"), "jasper.png"); difference > maxMeanDifference {
		s.t.Errorf("the example's picture differs from docs/jasper.png by %.2g: run the example, and copy its picture there", difference)
	}
}

// meanDifference compares the green of two pictures, on a scale from 0 to 1.
func meanDifference(t *testing.T, pathA, pathB string) (mean float64) {
	t.Helper()
	a, errA := png.Decode(strings.NewReader(read(t, pathA)))
	b, errB := png.Decode(strings.NewReader(read(t, pathB)))
	if err := errors.Join(errA, errB); err != nil {
		t.Fatal(err)
	}
	if a.Bounds() != b.Bounds() {
		return 1
	}
	size := a.Bounds().Size()
	for y := range size.Y {
		for x := range size.X {
			_, greenA, _, _ := a.At(x, y).RGBA()
			_, greenB, _, _ := b.At(x, y).RGBA()
			mean += math.Abs(float64(greenA)-float64(greenB)) / float64(math.MaxUint16*size.X*size.Y)
		}
	}
	return mean
}

func TestTheReadmeExampleRunsInAWorkspace(t *testing.T) {
	checkout, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	example := newExample(t)
	example.run("go", "work", "init", ".", checkout)
	example.runExample()
}

const (
	module = "github.com/nmfkit/nmfkit"
	// release has a version that no copy among the user's own downloads can have.
	release = module + "@v0.0.1-readme.test"
)

func TestTheReadmeExampleRunsFromALocalGitURL(t *testing.T) {
	needInstall(t)
	example := newExample(t, slices.Concat(ownModuleCache(t), fromGit(t))...)
	example.install()
	example.runExample()
}

func TestTheReadmeExampleRunsFromAModuleZip(t *testing.T) {
	needInstall(t)
	// The go command packs the zip, and its download folder is laid out as a proxy.
	packer := newExample(t, slices.Concat(ownModuleCache(t), fromGit(t))...)
	packer.run("go", "mod", "download", release)
	example := newExample(t, ownModuleCache(t, downloads(packer))...)
	example.install()
	example.runExample()
}

func needInstall(t *testing.T) {
	t.Helper()
	if os.Getenv("NMFKIT_TEST_INSTALL") != "1" {
		t.Skip("compiles the library and its dependencies again: set NMFKIT_TEST_INSTALL=1")
	}
}

func (s shell) install() {
	s.t.Helper()
	s.write("go.sum", read(s.t, "../go.sum")) // It stands in for the checksum database.
	s.run("go", "get", release)
	s.run("go", "get", ".")
}

// ownModuleCache returns the variables for an empty module cache, which is filled
// from the given proxies and from what the user has fetched, never from the network.
func ownModuleCache(t *testing.T, proxies ...string) []string {
	t.Helper()
	return []string{
		"GOMODCACHE=" + t.TempDir(), "GOPROXY=" + strings.Join(append(proxies, downloads(shell{t: t})), ","),
		"GOSUMDB=off", "GONOPROXY=none", "GOPRIVATE=none",
		// Without -trimpath, each new module cache would need a compile of its own.
		"GOFLAGS=-modcacherw -trimpath -buildvcs=false",
	}
}

// downloads returns the address of the modules that s has fetched.
func downloads(s shell) string {
	return fileURL(filepath.Join(s.run("go", "env", "GOMODCACHE"), "cache", "download"))
}

// fromGit commits the checkout's files, as they are now, to a new repository, and
// returns the variables that make the go command fetch the module from it.
func fromGit(t *testing.T) []string {
	t.Helper()
	settings := shell{t: t, dir: t.TempDir()}
	env := []string{"GIT_CONFIG_GLOBAL=" + filepath.Join(settings.dir, "config"), "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file"}
	repository := shell{t, t.TempDir(), env}
	settings.write("config", fmt.Sprintf("[user]\nname = test\nemail = test@example.invalid\n[url %q]\ninsteadOf = https://%s\n",
		fileURL(repository.dir), module))
	listing := shell{t: t, dir: ".."}.run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")
	for name := range strings.SplitSeq(strings.TrimSuffix(listing, "\x00"), "\x00") {
		if _, err := os.Stat(filepath.Join("..", name)); err == nil { // A deleted file is listed until that is staged.
			repository.write(name, read(t, filepath.Join("..", name)))
		}
	}
	_, version, _ := strings.Cut(release, "@")
	for _, args := range [][]string{{"init"}, {"add", "--force", "."}, {"commit", "--message", version}, {"tag", version}} {
		repository.run("git", args...)
	}
	return append(env, "GOPRIVATE="+module, "GONOPROXY="+module)
}

func fileURL(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

func TestEveryLinkLeadsSomewhere(t *testing.T) {
	pages := []string{"../README.md", "../CONTRIBUTING.md", "../bench/README.md"}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if strings.HasSuffix(path, ".md") {
			pages = append(pages, path)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	link := regexp.MustCompile(`\]\(([\w./-]+)[)#]`)
	for _, page := range pages {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s: %v", page, err)
			}
		}
	}
}
