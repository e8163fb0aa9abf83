package widgets

import (
	"cmp"
	_ "embed" // for the style sheet
	"errors"
	"io/fs"
	"os"
	"strings"

	"github.com/nines/nines/internal/input"
	"github.com/nines/nines/internal/picture/sketch"
	"github.com/nines/nines/internal/version"
)

//go:embed report.css
var reportStyle string

// HTML returns the report as one page that needs no scripts and no network, and prints cleanly.
func (p *Page) HTML() string {
	return `<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>` + escape(p.title()) + "</title>\n<style>" + reportStyle + "</style></head>\n<body>" + p.render(drawing).html + "</body></html>\n"
}

// Save writes [Page.HTML] to a new file. It never overwrites one: the error then matches [fs.ErrExist].
func (p *Page) Save(path string) error {
	if p == nil {
		return input.Errorf("there is no report to save, since Report failed")
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return input.Errorf("%s: %w; remove it or choose another name", path, fs.ErrExist)
	} else if err != nil {
		return input.Mark(err)
	}
	_, err = file.WriteString(p.HTML())
	if err = errors.Join(err, file.Close()); err != nil {
		_ = os.Remove(path) // half a report must not pass for one
	}
	return err
}

// String returns the headline answers, the warnings and what could not be answered.
func (p *Page) String() string {
	text := p.head().text
	for _, s := range p.sections() {
		if s.err != nil {
			text += "\n" + s.heading + ": " + unanswered(s.err)
		}
	}
	return printable(text)
}

func (p *Page) title() string {
	return cmp.Or(p.system.Name, phrase(": ", "Reliability report", p.system.Top))
}

func (p *Page) head() output {
	out := output{`<h1 style="font-size:26px;margin:0;line-height:1.2">` + escape(p.title()) + "</h1>" +
		div("margin:4px 0 14px;"+quiet, "Computed by Nines ", version.Number, p.made.Format(" on 2 January 2006")), p.system.Name}
	var tiles output
	for _, t := range p.tiles() {
		size := "22px"
		if len(t.answer) > 19 {
			size = "14px"
		}
		tiles = join(tiles, output{div("flex:1 1 180px;padding:10px 14px;border:1px solid rgba(128,128,128,0.4);border-radius:6px",
			div("font-size:12px;"+quiet, escape(t.label)), div("font-size:"+size+";font-weight:bold;overflow-wrap:anywhere", escape(unbroken.Replace(t.answer))),
			div("font-size:13px", escape(strings.ReplaceAll(t.meaning, " ± ", "\u00a0±\u00a0")))), t.label + ": " + withUnit(t.answer, t.meaning)})
	}
	tiles.html = div("display:flex;flex-wrap:wrap;gap:10px;margin-bottom:12px;max-width:760px", tiles.html)
	if out = join(out, tiles); len(p.findings()) > 0 {
		out = join(out, list(p.findings()))
	}
	return join(out, p.warnings())
}

// render takes the function that shows a chart.
func (p *Page) render(show func(c *Chart, name string) (output, error)) output {
	out := p.head()
	for _, s := range p.sections() {
		var body output
		switch v := s.body.(type) { // the heading stands for their titles, and the head has their warnings
		case *Chart:
			v.warnings, v.line.Title.Title = nil, ""
			v.line.Subtitle = strings.TrimPrefix(strings.TrimPrefix(v.line.Subtitle, p.system.Name), " · ")
			body, s.err = show(v, s.heading)
		case *Table:
			v.warnings, v.title = nil, ""
			body = v.render()
		case output:
			body = v
		}
		if s.err != nil {
			body = notice(unanswered(s.err))
		}
		out = join(out, output{`<section style="break-inside:avoid;margin-top:26px"><h2 style="font-size:18px;margin:0 0 2px;break-after:avoid">` + escape(s.heading) + "</h2>" +
			div("max-width:760px", escape(s.lead)) + body.html + "</section>\n", phrase("\n", "\n"+s.heading, body.text)})
	}
	return out
}

// drawing returns a chart as SVG, which stays sharp in print.
func drawing(c *Chart, name string) (output, error) {
	spec, err := c.fitted(true)
	if err != nil {
		return output{}, err
	}
	return output{html: sketch.SVG(spec) + c.remarks.render().html + csvLink(name, c.CSV())}, nil
}

func interactive(c *Chart, _ string) (output, error) { return c.render(false) }
