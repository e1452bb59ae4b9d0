package grader

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"turnstile/build"
	"turnstile/image"
	"turnstile/labs"
	"turnstile/labs/rules"
	"turnstile/labs/submission"
)

// A tree is the checkout as it is for grading one lab. Every assigned file that is not among
// files has a stand-in, so a file that is missing or does not compile costs only its own points
// and those of what uses it.
type tree struct {
	files    map[string][]byte
	refusals rules.Refusals
	image    image.Image
}

func (t tree) overlay() map[string][]byte {
	overlay := map[string][]byte{}
	for _, lab := range labs.All {
		for _, part := range lab.Parts {
			overlay[part.File] = lab.StandIn(part)
		}
	}
	maps.Copy(overlay, t.files)
	return overlay
}

func (t tree) refuse(refusals rules.Refusals) {
	for name, reason := range refusals {
		t.refusals[name] = reason
		delete(t.files, name)
	}
}

// assemble refuses files until the rest build.
func (g *Grader) assemble(ctx context.Context, lab labs.Lab, submitted submission.Submission) (tree, error) {
	t := tree{files: map[string][]byte{}, refusals: rules.Refusals{}}
	used := g.labsBeside(lab, submitted)
	t.take(g.own, used)
	t.take(submitted, []labs.Lab{lab})
	for {
		for _, l := range append(used, lab) {
			refusals, err := g.rules.Check(l, t.files)
			if err != nil {
				return tree{}, err
			}
			t.refuse(refusals)
		}
		var err error
		if t.image, err = g.builder.build(ctx, t.overlay()); err == nil || ctx.Err() != nil {
			return t, ctx.Err()
		}
		refusals := t.blame(err)
		if len(refusals) == 0 {
			// The message names no file. If the lab's files are the cause, it builds without them.
			refusals = t.blameAll(lab, err)
		}
		if len(refusals) == 0 {
			return tree{}, err
		}
		t.refuse(refusals)
	}
}

// labsBeside lists the labs whose files come from the checkout. A submission gets only those that
// it may use, so that its names cannot clash with a later lab's. The checkout's own files get all,
// which makes the very image that turnstile run boots, so a seed repeats a run exactly.
func (g *Grader) labsBeside(lab labs.Lab, submitted submission.Submission) []labs.Lab {
	isForeign := slices.ContainsFunc(labs.Files(lab), func(name string) bool { return !bytes.Equal(submitted[name].Text, g.own[name].Text) })
	return slices.DeleteFunc(slices.Clone(labs.All), func(other labs.Lab) bool {
		return other.Number == lab.Number || isForeign && !lab.MayUse(other)
	})
}

func (t tree) take(from submission.Submission, assigned []labs.Lab) {
	for _, name := range labs.Files(assigned...) {
		switch file, ok := from[name]; {
		case !ok:
			t.refusals[name] = name + " is missing"
		case file.Problem != "":
			t.refusals[name] = file.Problem
		default:
			t.files[name] = file.Text
		}
	}
}

// blame gives each file the lines of a build's error that are about it.
func (t tree) blame(err error) rules.Refusals {
	_, isRing0Fault := errors.AsType[build.Faults](err)
	refusals := rules.Refusals{}
	for name := range t.files {
		var lines []string
		for line := range strings.SplitSeq(err.Error(), "\n") {
			if strings.HasPrefix(line, name+":") {
				lines = append(lines, line)
			}
		}
		if len(lines) > 0 && isRing0Fault {
			lines = append(lines, "Ring 0 has no heap and no Go runtime.")
		}
		if len(lines) > 0 {
			refusals[name] = strings.Join(lines, "\n")
		}
	}
	return refusals
}

func (t tree) blameAll(lab labs.Lab, err error) rules.Refusals {
	refusals := rules.Refusals{}
	for _, part := range lab.Parts {
		if _, ok := t.files[part.File]; ok {
			refusals[part.File] = err.Error()
		}
	}
	return refusals
}

// A builder remembers the last build of each half, since most labs leave one of them as it was.
type builder struct {
	root                  string
	last                  image.Image
	kernelSum, programSum [sha256.Size]byte
}

func (b *builder) build(ctx context.Context, overlay map[string][]byte) (image.Image, error) {
	im := b.last
	kernelSum, programSum := sumOf(overlay, labs.Ring0Folder), sumOf(overlay, labs.Ring3Folder)
	if kernelSum != b.kernelSum {
		im.Kernel = nil
	}
	if programSum != b.programSum {
		im.Program = nil
	}
	im, err := build.Source{Root: b.root, Overlay: overlay}.Complete(ctx, im)
	if err != nil {
		return image.Image{}, err
	}
	if _, err := im.Bootable(image.Request{}); err != nil {
		return image.Image{}, err
	}
	b.last, b.kernelSum, b.programSum = im, kernelSum, programSum
	return im, nil
}

func sumOf(overlay map[string][]byte, folder string) [sha256.Size]byte {
	var all []byte
	for _, name := range slices.Sorted(maps.Keys(overlay)) {
		if strings.HasPrefix(name, folder+"/") {
			all = fmt.Appendf(all, "%s %d %s", name, len(overlay[name]), overlay[name])
		}
	}
	return sha256.Sum256(all)
}
