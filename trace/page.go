package trace

import (
	"embed"
	"encoding/json"
	"html/template"
	"io"
	"io/fs"
	"strings"
)

//go:embed page
var assets embed.FS

// scripts share one scope, and are listed in the order they need each other.
var scripts = []string{"run.js", "axis.js", "layout.js", "shapes.js", "plot.js", "panels.js", "viewer.js"}

func writePage(w io.Writer, l *timeline, source fs.FS) error {
	page, err := template.ParseFS(assets, "page/page.html")
	if err != nil {
		return err
	}
	style, err := assets.ReadFile("page/style.css")
	if err != nil {
		return err
	}
	var script strings.Builder
	for _, name := range scripts {
		text, err := assets.ReadFile("page/" + name)
		if err != nil {
			return err
		}
		script.Write(text)
	}
	// Marshal escapes <, > and &, so no name can close the element that holds the data.
	data, err := json.Marshal(newPageData(l, source))
	if err != nil {
		return err
	}
	return page.Execute(w, struct {
		*Trace
		Outcome      string
		Style        template.CSS
		Script, Data template.JS
	}{l.Trace, l.outcome(), template.CSS(style), template.JS(script.String()), template.JS(data)})
}
