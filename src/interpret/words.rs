//! The drawing office's words, in the names of layers and blocks and in notes.
//!
//! In the lists, a word that ends in `*` matches whatever it begins, and one that also begins with `*` whatever holds it.

use super::evidence::Subject;
use crate::sheet::Units;

/// Words for cutting. They outweigh any other word in a name, as in `BEND_RELIEF`.
const CUTTING: &str = "cut cuts cutting cutout* relief* pierce* punch* thru through schneid* decoupe* découpe* corte \
    taglio *절단*";
/// Words for what is cut. The last noun of a name says what it is: a `label plate` is cut, and `PLATE_LABELS` are not.
const PARTS: &str = "hole* part parts plate* bracket* panel* holder* slot* drill* blank bohr*";
/// Words for the edges of a part, which count only if no word says otherwise.
const EDGES: &str = "outline* contour* kontur* profil* visible outer inner interior *외형* *外形* *轮廓* контур*";
/// Words that make a caption an item to be made, as in `ITEM 2` or `4 OFF`.
const ITEM: &str = "item qty quantity off pcs pieces required reqd stück stk pos lh rh 수량";
const BLIND: &str = "deep blind depth dp tief tiefe sackloch borgne prof *깊이* *深*";

/// Names under which nothing is cut.
const ASIDE: [(Subject, &str); 8] = [
    (
        Subject::Bend,
        "bend bends bending bendline* fold folds folding foldline* crease* *biege* *abkant* kantung* pli \
        plis pliage* pieg* plegado doblez doblado dobra* ohyb* giecie gięcie *절곡* *曲げ* *折弯* гиб сгиб*",
    ),
    (
        Subject::Dimension,
        "dim dims dimension* *annotat* anno annot leader* callout* balloon* gtol gdt datum* toleran* \
        bemass* bemaß* bemas* cota cotas cotation* acotac* quotatur* koty kóty wymiar* maatvoering *치수* *寸法* *尺寸* \
        *标注* размер*",
    ),
    (
        Subject::CentreLine,
        "centerline* centreline* centermark* centremark* mittellin* *중심선* *中心線* *中心线* осев*",
    ),
    (Subject::HiddenLine, "hidden verdeckt* unsichtbar* *숨은선* *은선* *隠れ* *虚线*"),
    (
        Subject::Construction,
        "const constr construct* contruct* konstruktion* hilfslin* unconsumed *보조선* *補助線* *辅助线*",
    ),
    (
        Subject::Engraving,
        "etch* engrav* mark marks marking* marker scribe* score scores scoring silk* stencil* text texts \
        txt note notes label* number* lettering gravur* gravier* gravure* grabado* incision* marquage* markier* beschrift* \
        marcado marcatura znacen* značen* grawer* *각인* *마킹* *문자* *刻印* *文字* *雕刻* гравир* маркир* текст*",
    ),
    (Subject::Symbol, "*symbol* watermark* revcloud*"),
    (
        Subject::Table,
        "title titles titleblock* schriftfeld* cartouche* cajetin* cajetín* cartiglio bom *표제란* *表題欄* \
        *标题栏* штамп*",
    ),
];

/// Names that parts have too, so that they say something only of lines which close no outline.
const OPEN_LINES: [(Subject, &str); 5] = [
    (Subject::CentreLine, "center centers centre centres cl axis axes axe achse* eje ejes asse assi *중심* *中心*"),
    (Subject::Thread, "*thread* gewinde* filetage* rosca*"),
    (Subject::Hatching, "hatch* schraff* hachur* *해칭* *剖面线* штрихов*"),
    (Subject::BendExtent, "tangent*"),
    (Subject::Construction, "aux auxiliary guide guides guideline* help helper* ref reference sketch* section phantom"),
];

const BORDER: &str =
    "border* frame format sheet stock paper *rahmen* blatt cadre marco cornice *도곽* *図枠* *图框* рамк*";
const POCKET: &str = "pocket* blind tasche* sackloch* poche*";

/// The captions of a title block's cells.
const CAPTIONS: &str = "title scale sheet drawn checked approved date material rev revision dwg drawing weight finish \
    size tolerance* designed project benennung maßstab massstab masstab blatt werkstoff datum gezeichnet geprüft bearb* \
    zeichnung* gewicht titre échelle echelle feuille matière matiere dessiné escala hoja fecha dibujado scala foglio \
    materiale disegnato 품명 도번 재질 척도 매수 설계 검도 승인 図番 尺度 材質 品名 比例 图号 材料 масштаб лист* разраб*";
const SCALE: &str =
    "scale maßstab massstab masstab échelle echelle escala scala schaal skala měřítko 척도 축척 尺度 縮尺 比例 масштаб";
const BEND_NOTE: &str =
    "up down dn bend fold oben unten biegen haut bas pli arriba abajo su giù *상향* *하향* *절곡* 上 下";
const OTHER_VIEW: &str = "section detail isometric iso trimetric pictorial formed folded side schnitt einzelheit \
    seitenansicht isometri* coupe détail sección seccion detalle sezione dettaglio *단면* *상세* *断面* *詳細* *剖视*";
const FLAT_VIEW: &str = "flat flattened unfolded developed blank abwicklung zuschnitt développé* deplie déplié* desarrollo \
    sviluppo *전개* *展開* *展开* развертка развёртка";

/// The words of a name or note in lower case. A capital after a small letter begins one too.
fn words_of(text: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut after_small = false;
    for letter in text.chars() {
        if !letter.is_alphabetic() || after_small && letter.is_uppercase() {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphabetic()) {
            word.extend(letter.to_lowercase());
        }
        after_small = letter.is_lowercase();
    }
    words.retain(|word| !word.is_empty());
    words
}

fn fits(word: &str, pattern: &str) -> bool {
    match pattern.strip_suffix('*') {
        Some(stem) => stem.strip_prefix('*').map_or_else(|| word.starts_with(stem), |inner| word.contains(inner)),
        None => word == pattern,
    }
}

fn has_any(words: &[String], list: &str) -> bool {
    words.iter().any(|word| list.split_whitespace().any(|pattern| fits(word, pattern)))
}

/// What the name of a layer or block says of its lines.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Naming {
    Cut,
    /// None of them is cut.
    Aside(Subject),
    /// Those that close no outline are not cut.
    OpenLines(Subject),
    /// They may be this, or something to cut.
    Perhaps(Subject),
}

pub(super) fn naming(name: &str) -> Option<Naming> {
    // CAD programs give these names to the blocks that draw dimensions.
    if name.strip_prefix("*D").is_some_and(|number| number.bytes().all(|byte| byte.is_ascii_digit())) {
        return Some(Naming::Aside(Subject::Dimension));
    }
    let mut words = words_of(name);
    if has_any(&words, CUTTING) || has_any(&words[words.len().saturating_sub(1)..], PARTS) {
        return Some(Naming::Cut);
    }
    // `Center Mark` and `CENTERMARK` are one name.
    let joined = words.windows(2).map(|pair| pair.concat()).filter(|joined| joined.starts_with("cent"));
    words.extend(joined.collect::<Vec<_>>());
    let subject_in =
        |lists: &[(Subject, &str)]| lists.iter().find(|(_, list)| has_any(&words, list)).map(|(subject, _)| *subject);
    (subject_in(&ASIDE).map(Naming::Aside))
        .or_else(|| (has_any(&words, PARTS) || has_any(&words, EDGES)).then_some(Naming::Cut))
        .or_else(|| subject_in(&[(Subject::Border, BORDER), (Subject::Pocket, POCKET)]).map(Naming::Perhaps))
        .or_else(|| subject_in(&OPEN_LINES).map(Naming::OpenLines))
}

/// Whether a layer is named for the holes through which a wire is threaded.
pub(super) fn names_start_holes(layer: &str) -> bool {
    has_any(&words_of(layer), "start* threading entry einfädel* *스타트*")
}

/// Whether a hole's note gives it a depth, and says nothing of going through.
pub(super) fn is_blind(text: &str) -> bool {
    let words = words_of(text);
    (has_any(&words, BLIND) || text.contains(['↧', '▼'])) && !has_any(&words, "thru through durch* *관통*")
}

/// How many different captions of a title block the texts hold.
pub(super) fn captions_in<'a>(texts: impl Iterator<Item = &'a str>) -> usize {
    let words: Vec<String> = texts.flat_map(words_of).collect();
    CAPTIONS.split_whitespace().filter(|caption| words.iter().any(|word| fits(word, caption))).count()
}

/// Whether a note is like `UP 90° R2` or `BEND LINE`.
pub(super) fn gives_a_bend(text: &str) -> bool {
    let words = words_of(text);
    let has_angle = text.contains('°') || text.contains(|c: char| c.is_ascii_digit());
    words.len() <= 5 && has_any(&words, BEND_NOTE) && (has_angle || has_any(&words, "bend fold biegen pli *절곡*"))
}

/// What the label of a view calls it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Label {
    FlatPattern,
    /// A section, a detail or a picture.
    OtherView,
    /// A part of its own, with a number or a quantity.
    Item,
}

pub(super) fn label(text: &str) -> Option<Label> {
    let words = words_of(text);
    // A sentence, or a standard's number as in `ISO 2768`, is no label.
    let has_long_number = text.as_bytes().windows(3).any(|run| run.iter().all(u8::is_ascii_digit));
    if words.is_empty() || words.len() > 5 || has_long_number || has_any(&words, "see siehe voir this up") {
        return None;
    }
    if has_any(&words, ITEM) {
        return Some(Label::Item);
    }
    let is_lettered = words.iter().all(|word| *word == words[0] && word.chars().count() == 1);
    if words.len() == 2 && has_any(&words[..1], "view ansicht vue vista") && words[1].chars().count() == 1 {
        Some(Label::OtherView)
    } else if has_any(&words, FLAT_VIEW) && !has_any(&words, "bar head washer") {
        Some(Label::FlatPattern)
    } else if has_any(&words, OTHER_VIEW) && !has_any(&words, "left right panel plate wall")
        || is_lettered && (words.len() == 2 && text.contains('-') || ratio_in(text, &[':']).is_some())
    {
        Some(Label::OtherView)
    } else {
        None
    }
}

/// The full size over the drawn size, if a note is like `SCALE 2:1`, `SCALE 1/2` or `SCALE 0.5`, or is just `2:1`.
pub(super) fn stated_factor(text: &str) -> Option<f64> {
    let words = words_of(text);
    if words.is_empty() || words == ["m"] {
        return ratio_in(text, &[':']).filter(|ratio| ratio.drawn.min(ratio.full) == 1.0).map(Ratio::factor);
    }
    // The label of a detail or a section gives the scale of that view alone.
    let line = text.lines().find(|line| has_any(&words_of(line), SCALE)).filter(|_| !has_any(&words, OTHER_VIEW))?;
    let by_word = [("half", 2.0), ("quarter", 4.0), ("double twice", 0.5)];
    let by_word = by_word.into_iter().find(|(list, _)| has_any(&words, list)).map(|(_, factor)| factor);
    let by_number = || {
        let number = line.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '.').trim().replace(',', ".");
        number.parse().ok().filter(|&drawn: &f64| drawn > 0.0 && words.len() == 1).map(f64::recip)
    };
    ratio_in(line, &[':', '/', '=']).map(Ratio::factor).or(by_word).or_else(by_number)
}

/// A size on the drawing, and the size that it stands for.
#[derive(Clone, Copy)]
struct Ratio {
    drawn: f64,
    full: f64,
}

impl Ratio {
    fn factor(self) -> f64 {
        self.full / self.drawn
    }
}

/// The first two numbers that have one of the `signs` between them.
fn ratio_in(text: &str, signs: &[char]) -> Option<Ratio> {
    let is_numeric = |c: &char| c.is_ascii_digit() || matches!(c, '.' | ',');
    let parse = |digits: String| digits.replace(',', ".").trim_matches('.').parse().ok().filter(|&n: &f64| n > 0.0);
    text.match_indices(signs).find_map(|(at, sign)| {
        let before: Vec<char> = text[..at].trim_end().chars().rev().take_while(is_numeric).collect();
        let drawn = parse(before.into_iter().rev().collect())?;
        let full = parse(text[at + sign.len()..].trim_start().chars().take_while(is_numeric).collect())?;
        Some(Ratio { drawn, full })
    })
}

/// The units that a note such as `ALL DIMENSIONS IN MM` declares.
pub(super) fn declared_units(text: &str) -> Option<Units> {
    text.lines().find_map(|line| {
        let words = words_of(line);
        let millimetres = has_any(&words, "mm millimet*");
        let inches = has_any(&words, "inch inches zoll");
        let declares = has_any(&words, "dimensions dims units unit unites unités maße masse cotes medidas 단위 単位");
        (declares && millimetres != inches).then_some(if inches { Units::INCH } else { Units::MM })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_for_cutting_outweighs_the_rest_of_a_name() {
        assert_eq!(naming("IV_BEND_DOWN"), Some(Naming::Aside(Subject::Bend)));
        assert_eq!(naming("Center Mark (ISO)"), Some(Naming::Aside(Subject::CentreLine)));
        assert_eq!(naming("BendRelief"), Some(Naming::Cut));
        assert_eq!(naming("HOLE_LABELS"), Some(Naming::Aside(Subject::Engraving)));
        assert_eq!(naming("label plate"), Some(Naming::Cut));
        assert_eq!(naming("frame"), Some(Naming::Perhaps(Subject::Border)));
        assert_eq!(["dimmer", "Denmark", "folder", "0"].map(naming), [None; 4]);
    }

    #[test]
    fn a_scale_is_read_however_it_is_written() {
        assert_eq!(["ECHELLE 1/2", "SCALE 0.500", "Scale: half"].map(stated_factor), [Some(2.0); 3]);
        assert_eq!(["SCALE: 2:1", "M 1:2,5", "1 : 10"].map(stated_factor), [Some(0.5), Some(2.5), Some(10.0)]);
        assert_eq!(["12:30", "TAPER 1:50", "DETAIL A\nSCALE 4:1"].map(stated_factor), [None; 3]);
    }
}
