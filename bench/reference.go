package bench

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/verify"
)

// FolderOptions are the options of [Reference] and [Cuts].
type FolderOptions struct {
	decycle.Engine
	// Graphs is a folder with a reference.tsv. Its columns are file (a path from the
	// folder), rho, r, eades_cut, best_cut and proven (yes if best_cut is the least).
	Graphs string
	// List names a file in the folder for [Cuts] to read in place of reference.tsv. It needs only file, best_cut and proven.
	List string
	// Only keeps the files whose paths contain one of these. None means all.
	Only []string
	// Each writes a row for each graph, not for each subfolder.
	Each bool
	// Time, if positive, makes [Cuts] also search each graph for that long.
	Time time.Duration
}

// A reference is one line of a reference.tsv.
type reference struct {
	file                string
	rho, r, eades, best float64
	proven              bool
}

// readReferences reads a list that has at least the given columns. A number without a column is NaN.
func readReferences(name string, needed ...string) ([]reference, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	lines, err := reader.ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(lines) == 0 {
		return nil, fmt.Errorf("%s is empty", name)
	}
	for _, heading := range needed {
		if !slices.Contains(lines[0], heading) {
			return nil, fmt.Errorf("%s:1: no column is named %s", name, heading)
		}
	}
	at := func(heading string) int { return slices.Index(lines[0], heading) }
	references := make([]reference, len(lines)-1)
	for i, cells := range lines[1:] {
		ref := &references[i]
		ref.file, ref.proven = cells[at("file")], cells[at("proven")] == "yes"
		for heading, value := range map[string]*float64{"rho": &ref.rho, "r": &ref.r, "eades_cut": &ref.eades, "best_cut": &ref.best} {
			if *value = math.NaN(); at(heading) < 0 {
				continue
			}
			if *value, err = strconv.ParseFloat(cells[at(heading)], 64); err != nil || math.IsNaN(*value) || math.IsInf(*value, 0) {
				return nil, fmt.Errorf("%s:%d: %s is %q, not a finite number", name, i+2, heading, cells[at(heading)])
			}
		}
	}
	return references, nil
}

// A group is the graphs of one row of a table.
type group struct {
	name       string
	references []reference
}

func (opt FolderOptions) groups() ([]group, error) {
	list, needed := "reference.tsv", []string{"file", "rho", "r", "eades_cut", "best_cut", "proven"}
	if opt.List != "" {
		list, needed = opt.List, []string{"file", "best_cut", "proven"}
	}
	references, err := readReferences(filepath.Join(opt.Graphs, list), needed...)
	if err != nil {
		return nil, err
	}
	var groups []group
	for _, ref := range references {
		if len(opt.Only) > 0 && !slices.ContainsFunc(opt.Only, func(part string) bool { return strings.Contains(ref.file, part) }) {
			continue
		}
		name := path.Dir(ref.file)
		if opt.Each {
			name = ref.file
		}
		at := slices.IndexFunc(groups, func(g group) bool { return g.name == name })
		if at < 0 {
			at, groups = len(groups), append(groups, group{name: name})
		}
		groups[at].references = append(groups[at].references, ref)
	}
	if len(groups) == 0 {
		return nil, fmt.Errorf("no graph of %s is selected", opt.Graphs)
	}
	return groups, nil
}

// A tally counts right answers and their time.
type tally struct {
	right int
	spent time.Duration
}

// Reference checks ρ, and r by both methods, against a folder's reference values,
// and verifies each result. It finishes the table before it reports wrong answers.
func Reference(ctx context.Context, w io.Writer, opt FolderOptions) error {
	opt.List = ""
	groups, err := opt.groups()
	if err != nil {
		return err
	}
	r := report{w: w}
	r.header("Graphs", "Count", "ρ right", "Time", "r right, peel", "Time", "r right, spectral", "Time")
	var faults []error
	for _, group := range groups {
		var tallies [3]tally
		for _, ref := range group.references {
			g, err := ReadGraph(ctx, filepath.Join(opt.Graphs, ref.file))
			if err != nil {
				return err
			}
			for t, err := range []error{
				tallies[0].checkRadius(ctx, g, ref, opt.Engine),
				tallies[1].checkLoss(ctx, g, ref, decycle.MaxMASOptions{Engine: opt.Engine, Method: decycle.Peel}),
				tallies[2].checkLoss(ctx, g, ref, decycle.MaxMASOptions{Engine: opt.Engine, Method: decycle.Spectral}),
			} {
				if err == nil {
					tallies[t].right++
				} else {
					faults = append(faults, fmt.Errorf("%s: %w", ref.file, err))
				}
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		cells := []string{group.name, strconv.Itoa(len(group.references))}
		for _, t := range tallies {
			cells = append(cells, strconv.Itoa(t.right), duration(t.spent.Seconds()))
		}
		r.row(cells...)
	}
	r.printf("\nTimes are totals. %s.\n", hardware())
	return errors.Join(append(faults, r.err)...)
}

// referenceDigits is the relative error of values printed to ten digits.
const referenceDigits = 1e-9

func (t *tally) checkRadius(ctx context.Context, g *decycle.Graph, ref reference, engine decycle.Engine) error {
	solved, err := decycle.Rho(ctx, g, decycle.RhoOptions{Engine: engine})
	if err != nil {
		return err
	}
	t.spent += solved.Elapsed
	if !solved.Converged {
		return errNotConverged
	}
	if !agree(solved.Rho, ref.rho, referenceDigits) {
		return disagreement("ρ", solved.Rho, "the reference", ref.rho)
	}
	_, err = verify.Check(ctx, solved.Document(), g)
	return err
}

func (t *tally) checkLoss(ctx context.Context, g *decycle.Graph, ref reference, opt decycle.MaxMASOptions) error {
	solved, err := decycle.MaxMAS(ctx, g, opt)
	if err != nil {
		return err
	}
	t.spent += solved.Elapsed
	if !agree(solved.R, ref.r, referenceDigits) {
		return disagreement(fmt.Sprintf("r (%s)", opt.Method), solved.R, "the reference", ref.r)
	}
	_, err = verify.Check(ctx, solved.Document(), g)
	return err
}
