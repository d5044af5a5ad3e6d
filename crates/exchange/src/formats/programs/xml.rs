//! XML as a small tree. Only the five predefined entities exist, so nothing is expanded or fetched.

use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

const MAX_DEPTH: usize = 40;
const MAX_ELEMENTS: usize = 1_000_000;

#[derive(Default)]
pub struct Element {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Element>,
    pub text: String,
}

impl Element {
    /// `None` also for an empty one.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(key, _)| key == name)?;
        Some(value.trim()).filter(|value| !value.is_empty())
    }

    pub fn children<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }
}

pub fn root_name(text: &str) -> Option<String> {
    let mut reader =
        Reader::from_str(Some(text.trim_start()).filter(|text| text.starts_with('<'))?);
    loop {
        match reader.read_event().ok()? {
            Event::Start(tag) | Event::Empty(tag) => return Some(tag.local_name().as_ref().into()),
            Event::Eof => return None,
            _ => {}
        }
    }
}

/// The root, or a line's number and what is wrong with it.
pub fn parse(text: &str) -> Result<Element, (usize, String)> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    read_root(&mut reader).map_err(|problem| {
        let before = text.as_bytes().iter().take(reader.buffer_position() as usize);
        (1 + before.filter(|&&byte| byte == b'\n').count(), problem)
    })
}

fn read_root(reader: &mut Reader<&[u8]>) -> Result<Element, String> {
    let (mut open, mut count) = (Vec::<Element>::new(), 0);
    loop {
        let text = match reader.read_event().map_err(malformed)? {
            Event::Start(_) if open.len() == MAX_DEPTH => {
                return Err(format!("is nested too deeply: the limit is {MAX_DEPTH} levels"));
            }
            Event::Start(_) if count == MAX_ELEMENTS => {
                return Err(format!("has more than {MAX_ELEMENTS} elements"));
            }
            Event::Start(tag) => {
                open.push(element(&tag)?);
                count += 1;
                continue;
            }
            Event::End(_) => {
                let closed = open.pop().unwrap_or_default();
                let Some(parent) = open.last_mut() else { return Ok(closed) };
                parent.children.push(closed);
                continue;
            }
            Event::Text(text) => text.to_string(),
            Event::CData(text) => text.to_string(),
            Event::GeneralRef(name) => {
                unescape(&format!("&{};", &*name)).map_err(malformed)?.into()
            }
            Event::DocType(_) => {
                return Err("has a DOCTYPE, which no result file needs; remove it".into());
            }
            Event::Eof => {
                return Err("ends before its last element does; it seems to be cut short".into());
            }
            _ => continue,
        };
        if let Some(element) = open.last_mut() {
            element.text.push_str(&text);
        }
    }
}

fn element(tag: &BytesStart) -> Result<Element, String> {
    let mut element = Element { name: tag.local_name().as_ref().into(), ..Element::default() };
    // Checking for repeated attributes takes quadratic time.
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        let value = unescape(&attribute.value).map_err(malformed)?;
        element.attributes.push((attribute.key.as_ref().into(), value.into()));
    }
    Ok(element)
}

fn malformed(cause: impl std::fmt::Display) -> String {
    format!("is not sound XML ({cause})")
}
