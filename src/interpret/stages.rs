//! The order in which a drawing is read. Each stage takes away what would confuse those after it.

use super::evidence::{Clue, Subject, Verdict};
use super::linework::Linework;
use super::paper::{Candidate, Fate, Paper};
use super::views::View;
use super::{
    bends, border, copies, dimensions, lettering, loose, marks, mend, names, openings, other_views, symbols, tables,
    views,
};
use crate::drawing::annotation::Purpose;
use crate::sheet::{Warnings, counted};
use crate::{Error, Result};

/// Looks for one kind of thing among the strokes that are still to be cut.
type Finder = fn(&Paper, &Linework) -> Vec<Candidate>;

fn run(paper: &mut Paper, finder: Finder) -> Result<()> {
    let linework = paper.linework()?;
    paper.judge_all(finder(paper, &linework));
    Ok(())
}

/// Sets aside what is drawn over and round the parts, so that only their own lines are left to be mended.
pub(super) fn clear_annotation(paper: &mut Paper) -> Result<()> {
    paper.judge_all(names::dimension_entities(paper));
    // An arrowhead meets its shaft, so a file of plain loops has none, unless on a layer that is not read.
    let is_all_edges = paper.pens.iter().all(|pen| pen.purpose == Purpose::Line && !pen.unread);
    if !is_all_edges || !paper.linework()?.is_plain {
        let exploded = dimensions::exploded(paper);
        paper.dimensions.extend(exploded.dimensions);
        paper.leaders.extend(exploded.leaders);
        paper.judge_all(exploded.candidates);
    }
    paper.judge_all(names::named_pens(paper, false));
    run(paper, marks::marks)?;

    let linework = paper.linework()?;
    for (candidate, frame) in border::borders(paper, &linework) {
        if paper.judge(candidate) == Verdict::SetAside {
            paper.frames.push(frame);
        }
    }
    run(paper, tables::tables)?;
    paper.judge_all(names::named_pens(paper, true));

    run(paper, symbols::symbols)?;
    run(paper, marks::exploded_dashes)?;
    run(paper, bends::bend_lines)?;
    run(paper, bends::bend_extents)?;
    mend::take_back(paper)?;
    run(paper, copies::near_copies)
}

/// Sets aside what is no part, once gaps are closed. Gives the views, and the index of the one that is `chosen`.
pub(super) fn find_parts(
    paper: &mut Paper,
    chosen: Option<usize>,
    warnings: &mut Warnings,
) -> Result<(Vec<View>, usize)> {
    run(paper, lettering::lettering)?;
    run(paper, loose::loose_lines)?;

    let linework = paper.linework()?;
    let views = views::views(paper, &linework);
    let candidates = match chosen {
        None => other_views::other_views(paper, &views),
        Some(number) if (1..=views.len()).contains(&number) => {
            let others = views.iter().zip(1..).filter(|(_, own)| *own != number);
            let unchosen = |(view, own): (&View, usize)| Candidate {
                view: Some(own),
                ..Candidate::new(Subject::View, view.strokes.clone(), vec![Clue::ViewNotChosen])
            };
            others.map(unchosen).collect()
        }
        Some(number) => {
            let count = counted(views.len(), "view");
            return Err(Error::invalid(format!(
                "there is no view {number}: the drawing has {count}, which --info lists"
            )));
        }
    };
    for candidate in candidates {
        judge_view(paper, candidate, warnings);
    }
    run(paper, openings::countersinks)?;
    Ok((views, chosen.map_or(0, |number| number - 1)))
}

fn judge_view(paper: &mut Paper, candidate: Candidate, warnings: &mut Warnings) {
    let verdict = super::evidence::weigh(&candidate.clues);
    if verdict == Verdict::SetAside {
        // What seemed to be bends are the hidden lines of a view.
        for &id in &candidate.strokes {
            if paper.subject(id) == Some(Subject::Bend) {
                paper.set_fate(id, Fate::Guide);
            }
        }
        if paper.layers_are_named
            && !candidate.clues.contains(&Clue::ViewNotChosen)
            && candidate.subject == Subject::View
        {
            let number = candidate.view.unwrap_or_default();
            warnings.notice(format!(
                "view {number} looks like another view, and is cut since its layer was named; --view 1 leaves it out"
            ));
        }
    }
    paper.judge(candidate);
}
