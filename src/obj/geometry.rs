//! Parses an OBJ file's geometry, and validates every index.

use core::ops::Range;

use bevy::{platform::collections::HashMap, prelude::*};

use super::statements::{BadNumber, Problem, Statement, excerpt, statements};

#[derive(Default)]
pub(super) struct Geometry {
    pub positions: Vec<Vec3>,
    /// Vertex colours as written. The list ends at the last position that has a colour.
    pub colors: Vec<Option<Vec3>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub corners: Vec<Corner>,
    pub faces: Vec<Face>,
    pub parts: Vec<Part>,
    /// What follows each `mtllib`.
    pub libraries: Vec<String>,
    pub has_smoothing_groups: bool,
    pub flaws: Flaws,
}

/// For each kind of flaw: its first line, and how often it occurs.
#[derive(Default)]
pub(super) struct Flaws(Vec<(&'static str, usize, usize)>);

const FEW_CORNERS: &str = "a face with fewer than three corners is left out";
const BAD_UV: &str = "a UV is missing or is not a number, and is ignored";
const BAD_NORMAL: &str = "a normal is missing or has no direction, and is worked out instead";
const BAD_VERTEX: &str = "a vertex that no face uses cannot be read";

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

pub(super) struct Face {
    corners: Range<u32>,
    pub part: u32,
    /// 0 is off.
    pub smoothing_group: u32,
    line: u32,
}

/// The faces of one object that have one material.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Part {
    pub object: String,
    pub material: Option<String>,
}

impl Face {
    pub fn corners(&self) -> Range<usize> {
        self.corners.start as usize..self.corners.end as usize
    }
}

#[derive(Default)]
struct Reader {
    geometry: Geometry,
    part: Part,
    /// The index of `part`, once a face has needed it.
    part_index: Option<u32>,
    part_indices: HashMap<Part, u32>,
    smoothing_group: u32,
    /// A position that cannot be read is an error only if a face uses it.
    unreadable: HashMap<u32, Problem>,
}

impl Geometry {
    pub fn read(text: &str) -> Result<Self, Problem> {
        let mut reader = Reader::default();
        for statement in statements(text) {
            reader.read(&statement)?;
        }
        reader.finish()
    }

    /// Fills `points` with the positions of a face's corners.
    pub fn trace(&self, face: &Face, points: &mut Vec<Vec3>) {
        let corners = self.corners[face.corners()].iter();
        points.clear();
        points.extend(corners.map(|corner| self.positions[corner.position as usize]));
    }
}

impl Flaws {
    fn note(&mut self, flaw: &'static str, line: usize) {
        match self.0.iter_mut().find(|(known, ..)| *known == flaw) {
            Some((.., count)) => *count += 1,
            None => self.0.push((flaw, line, 1)),
        }
    }

    pub fn problems(&self) -> impl Iterator<Item = Problem> {
        self.0.iter().map(|&(flaw, line, count)| Problem {
            line,
            cause: match count {
                1 => flaw.into(),
                _ => format!("{flaw} ({count} times)"),
            },
        })
    }
}

impl Reader {
    fn read(&mut self, statement: &Statement) -> Result<(), Problem> {
        let (file, rest) = (&mut self.geometry, statement.rest());
        match statement.keyword() {
            "v" => self.position(statement)?,
            "vt" => file.uvs.push(vector(statement, 1)?.xy()),
            "vn" => {
                let normal = vector(statement, 3)?;
                file.normals.push(normal.normalize_or(Vec3::NAN));
            }
            "f" | "fo" => self.face(statement)?,
            "s" => {
                file.has_smoothing_groups = true;
                self.smoothing_group = rest.parse().unwrap_or((rest == "on").into());
            }
            "o" => (self.part.object, self.part_index) = (rest.into(), None),
            "usemtl" => (self.part.material, self.part_index) = (Some(rest.into()), None),
            "mtllib" => file.libraries.push(rest.into()),
            _ => {}
        }
        Ok(())
    }

    fn position(&mut self, statement: &Statement) -> Result<(), Problem> {
        let file = &mut self.geometry;
        let index = file.positions.len();
        let problem = match statement.numbers::<6>() {
            Ok(([x, y, z, red, green, blue], count @ 3..)) => {
                if count == 6 {
                    file.colors.resize(index, None);
                    file.colors.push(Some(vec3(red, green, blue)));
                }
                file.positions.push(vec3(x, y, z));
                return Ok(());
            }
            Ok(_) => statement.problem("a vertex needs three numbers"),
            Err(comma @ BadNumber::Comma(_)) => return Err(statement.problem(comma)),
            Err(other) => statement.problem(other),
        };
        self.unreadable.insert(index as u32, problem);
        file.positions.push(Vec3::ZERO);
        Ok(())
    }

    fn face(&mut self, statement: &Statement) -> Result<(), Problem> {
        let file = &mut self.geometry;
        let start = file.corners.len();
        for word in statement.rest().split_whitespace() {
            let bad = || format!("`{}` is not the index of a vertex", excerpt(word));
            let corner = corner(word, file).ok_or_else(|| statement.problem(bad()))?;
            file.corners.push(corner);
        }
        if file.corners.len() - start < 3 {
            file.corners.truncate(start);
            file.flaws.note(FEW_CORNERS, statement.line);
            return Ok(());
        }
        let part = *self.part_index.get_or_insert_with(|| {
            let known = self.part_indices.entry(self.part.clone());
            *known.or_insert_with(|| {
                file.parts.push(self.part.clone());
                file.parts.len() as u32 - 1
            })
        });
        file.faces.push(Face {
            corners: start as u32..file.corners.len() as u32,
            part,
            smoothing_group: self.smoothing_group,
            line: statement.line as u32,
        });
        Ok(())
    }

    /// Indices are checked last, since some files list their faces first.
    fn finish(mut self) -> Result<Geometry, Problem> {
        let file = &mut self.geometry;
        let count = file.positions.len();
        let has_uv = |at: u32| file.uvs.get(at as usize).is_some_and(|it| it.is_finite());
        let has_normal = |at: u32| file.normals.get(at as usize).is_some_and(|it| !it.is_nan());
        for face in &file.faces {
            let line = face.line as usize;
            for corner in &mut file.corners[face.corners()] {
                let vertex = corner.position as usize + 1;
                if vertex > count {
                    let cause = format!("there is no vertex {vertex}; the file has {count}");
                    return Err(Problem { line, cause });
                }
                if !self.unreadable.is_empty()
                    && let Some(problem) = self.unreadable.remove(&corner.position)
                {
                    return Err(problem);
                }
                if corner.uv.take_if(|at| !has_uv(*at)).is_some() {
                    file.flaws.note(BAD_UV, line);
                }
                if corner.normal.take_if(|at| !has_normal(*at)).is_some() {
                    file.flaws.note(BAD_NORMAL, line);
                }
            }
        }
        if let Some(line) = self.unreadable.values().map(|problem| problem.line).min() {
            file.flaws.0.push((BAD_VERTEX, line, self.unreadable.len()));
        }
        Ok(self.geometry)
    }
}

/// Reads `v`, `v/t`, `v//n` or `v/t/n`.
fn corner(word: &str, so_far: &Geometry) -> Option<Corner> {
    let mut fields = word.split('/');
    let position = index(fields.next()?, so_far.positions.len())?;
    // An index that cannot be parsed becomes one that is out of range.
    let mut optional = |count| {
        let field = fields.next().filter(|field| !field.is_empty())?;
        Some(index(field, count).unwrap_or(u32::MAX))
    };
    Some(Corner {
        position,
        uv: optional(so_far.uvs.len()),
        normal: optional(so_far.normals.len()),
    })
}

/// A UV or a normal; NaN if it cannot be read.
fn vector(statement: &Statement, least: usize) -> Result<Vec3, Problem> {
    match statement.numbers::<3>() {
        Ok((numbers, count)) if count >= least => Ok(numbers.into()),
        Err(comma @ BadNumber::Comma(_)) => Err(statement.problem(comma)),
        _ => Ok(Vec3::NAN),
    }
}

/// Indices count from 1, or from -1 back from the last of the `count` so far.
fn index(field: &str, count: usize) -> Option<u32> {
    let index = match field.parse::<i32>().ok()? {
        back @ ..0 => count as i64 + i64::from(back),
        forward => i64::from(forward) - 1,
    };
    index.try_into().ok()
}
