package answer

// Cuts is sim.Cuts.
type Cuts struct {
	Version     string   `key:"version"`
	Name        string   `key:"name"`
	Time        float64  `key:"time,optional"`
	Summary     string   `key:"summary"`
	Approximate bool     `key:"approximate"`
	Count       float64  `key:"count"`
	Total       float64  `key:"total"`
	Down        float64  `key:"down"`
	Share       float64  `key:"share"`
	Complete    bool     `key:"complete"`
	Rows        []CutSet `key:"cut_sets"`
	Seconds     float64  `key:"seconds"`
	Warnings    []string `key:"warnings"`
	System      Model    `key:"model,optional"`
}

// CutSet is sim.CutSet.
type CutSet struct {
	Members     []CutMember `key:"members"`
	Size        int         `key:"size"`
	Sets        float64     `key:"sets"`
	Probability float64     `key:"probability"`
	Share       float64     `key:"share"`
}

// CutMember is sim.CutMember.
type CutMember struct {
	Component string `key:"component"`
	Failed    int    `key:"failed"`
	Count     int    `key:"count"`
	Copies    int    `key:"copies"`
	OfCopies  int    `key:"of_copies"`
}
