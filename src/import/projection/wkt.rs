//! Parses well-known text (WKT), the usual notation for a coordinate system, into a tree.
//! `proj4wkt` keeps only what it needs to project, and the tree has the rest, such as the unit of
//! heights.

use std::{fmt, io};

use proj4wkt::parser::{self, Attribute, Processor};

/// These limits are ten times what real definitions need. The parser recurses at each bracket.
const MAX_BYTES: usize = 16_000;
const MAX_BRACKETS: usize = 300;

/// `KEYWORD[item, item, ...]`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Node {
    pub keyword: String,
    items: Vec<Item>,
}

#[derive(Clone, Debug, PartialEq)]
enum Item {
    Quoted(String),
    Bare(String),
    Node(Node),
}

struct TreeBuilder;

impl<'a> Processor<'a> for TreeBuilder {
    type Err = io::Error;
    type Output = Node;

    fn process<I>(&self, keyword: &'a str, _: usize, attributes: I) -> io::Result<Node>
    where
        I: Iterator<Item = Attribute<'a, Node>>,
    {
        let items = attributes.map(|attribute| match attribute {
            Attribute::Quoted(text) => Item::Quoted(text.into()),
            Attribute::Number(text) | Attribute::Label(text) => Item::Bare(text.into()),
            Attribute::Keyword(_, node) => Item::Node(node),
        });
        Ok(Node { keyword: keyword.to_uppercase(), items: items.collect() })
    }
}

impl Node {
    /// Returns a root whose children are the nodes of the text. There may be two, since Esri lists
    /// a vertical system after a horizontal one.
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > MAX_BYTES || text.matches('[').count() > MAX_BRACKETS {
            return None;
        }
        parser::parse(&format!("ALL[{text}]"), &TreeBuilder).ok()
    }

    fn is(&self, keywords: &[&str]) -> bool {
        keywords.contains(&self.keyword.as_str())
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        self.items.iter().filter_map(|item| match item {
            Item::Node(node) => Some(node),
            _ => None,
        })
    }

    pub fn child(&self, keywords: &[&str]) -> Option<&Self> {
        self.children().find(|child| child.is(keywords))
    }

    /// The first node with one of these keywords, at any depth.
    pub fn find(&self, keywords: &[&str]) -> Option<&Self> {
        if self.is(keywords) {
            return Some(self);
        }
        self.children().find_map(|child| child.find(keywords))
    }

    pub fn text(&self, index: usize) -> Option<&str> {
        match self.items.get(index)? {
            Item::Quoted(text) | Item::Bare(text) => Some(text),
            Item::Node(_) => None,
        }
    }

    pub fn name(&self) -> &str {
        self.text(0).unwrap_or_default()
    }

    pub fn epsg_code(&self) -> Option<u16> {
        let authority = self.child(&["AUTHORITY", "ID"]).filter(|node| node.name() == "EPSG")?;
        authority.text(1)?.parse().ok()
    }

    /// The metres or radians in the unit of a coordinate system's axes.
    pub fn unit(&self) -> Option<f64> {
        const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];
        let unit = self.child(&UNITS).or_else(|| self.child(&["AXIS"])?.child(&UNITS))?;
        unit.text(1)?.parse().ok().filter(|size: &f64| size.is_finite() && *size > 0.0)
    }

    /// The same WKT 1 system in another unit, without the EPSG code that no longer applies.
    pub fn with_unit(&self, name: &str, size: f64) -> Self {
        let (mut changed, ratio) = (self.clone(), self.unit().unwrap_or(size) / size);
        changed.items.retain_mut(|item| {
            let Item::Node(node) = item else { return true };
            if node.is(&["UNIT"]) {
                node.items = vec![Item::Quoted(name.into()), Item::Bare(size.to_string())];
            } else if node.name().starts_with("false_")
                && let Some(offset) = node.text(1).and_then(|text| text.parse::<f64>().ok())
            {
                node.items[1] = Item::Bare((offset * ratio).to_string());
            }
            !node.is(&["AUTHORITY", "EXTENSION"])
        });
        changed
    }
}

impl fmt::Display for Node {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let items = self.items.iter().map(|item| match item {
            Item::Quoted(text) => format!("\"{text}\""),
            Item::Bare(text) => text.clone(),
            Item::Node(node) => node.to_string(),
        });
        write!(formatter, "{}[{}]", self.keyword, items.collect::<Vec<_>>().join(","))
    }
}
