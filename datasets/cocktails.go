package datasets

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/nmfkit/nmfkit/datasets/internal/format"
	"github.com/nmfkit/nmfkit/datasets/internal/rdata"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// Cocktails downloads the recipes that Pav factors: the shares by volume of 280
// named ingredients in 2405 named cocktails (rows). Each row sums to 1. The rows'
// only label, "votes", counts each recipe's ratings, which Pav uses as row weights.
func Cocktails() (*nmfkit.Data, error) {
	return fetch(cocktailsFile, func(content []byte) (*nmfkit.Data, error) {
		file, err := format.FromReader(bytes.NewReader(content))
		if err != nil {
			return nil, err
		}
		saved, err := rdata.Parse(file)
		if err != nil {
			return nil, err
		}
		return recipeMatrix(popular(recipesOf(saved.Field("cocktails")))), nil
	})
}

type recipe struct {
	name   string
	votes  float64
	shares map[string]float64
}

// recipesOf gathers the poured ingredients from one site, out of a table with a line for each.
func recipesOf(table *rdata.Object) []recipe {
	names, units, ingredients := table.Field("cocktail").Strings, table.Field("unit").Strings, table.Field("short_ingredient").Strings
	votes, shares := table.Field("votes").Numbers, table.Field("proportion").Numbers
	var recipes []recipe
	byURL := map[string]recipe{}
	for line, url := range table.Field("url").Strings {
		if !strings.Contains(url, "kindredcocktails.com") || units[line] != "fl oz" {
			continue
		}
		if _, seen := byURL[url]; !seen {
			byURL[url] = recipe{names[line], votes[line], map[string]float64{}}
			recipes = append(recipes, byURL[url])
		}
		byURL[url].shares[ingredients[line]] += shares[line]
	}
	return recipes
}

// popular drops the recipes that have a rare ingredient, or too few votes.
func popular(recipes []recipe) []recipe {
	const minUses, minVotes = 10, 2
	uses := usesOf(recipes)
	return slices.DeleteFunc(recipes, func(r recipe) bool {
		for ingredient := range r.shares {
			if uses[ingredient] < minUses {
				return true
			}
		}
		return !(r.votes >= minVotes)
	})
}

func usesOf(recipes []recipe) map[string]int {
	uses := map[string]int{}
	for _, r := range recipes {
		for ingredient := range r.shares {
			uses[ingredient]++
		}
	}
	return uses
}

func recipeMatrix(recipes []recipe) *nmfkit.Data {
	ingredients := slices.Sorted(maps.Keys(usesOf(recipes)))
	cells := mat.NewDense(len(recipes), len(ingredients), nil)
	names, votes := make([]string, len(recipes)), make([]float64, len(recipes))
	for i, r := range recipes {
		names[i], votes[i] = r.name, r.votes
		for ingredient, share := range r.shares {
			cells.Set(i, slices.Index(ingredients, ingredient), share)
		}
	}
	return nmfkit.NewData(cells).WithInfo(nmfkit.Info{
		Name: "Cocktails", Quantity: "share",
		Credit:  "Steven E. Pav, cocktailApp 0.2.3 (LGPL-3); recipes from kindredcocktails.com",
		Rows:    nmfkit.Dimension{Noun: "cocktail", Names: names, Labels: []nmfkit.Labels{{Name: "votes", Numbers: votes}}},
		Columns: nmfkit.Dimension{Noun: "ingredient", Names: ingredients},
	})
}
