//! What an OBJ file says, with every index checked.

use core::ops::Range;

use bevy::{platform::collections::HashMap, prelude::*};

use super::statements::{BadNumber, Problem, Statement, excerpt, statements};

#[derive(Default, Debug, PartialEq)]
pub(super) struct Geometry {
    pub positions: Vec<Vec3>,
    /// As written. It ends at the last position that has a colour.
    pub colors: Vec<Option<Vec3>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub corners: Vec<Corner>,
    pub faces: Vec<Face>,
    pub parts: Vec<Part>,
    /// What follows each `mtllib`.
    pub libraries: Vec<String>,
    pub has_smoothing_groups: bool,
    /// For each kind of flaw: its first line, and how often it occurs.
    flaws: Vec<(&'static str, usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Corner {
    pub position: u32,
    pub uv: Option<u32>,
    pub normal: Option<u32>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Face {
    corners: Range<u32>,
    pub part: u32,
    /// 0 is off.
    pub smoothing_group: u32,
    line: u32,
}

/// The faces of one object that have one material.
#[derive(Clone, Default, Debug, PartialEq, Eq, Hash)]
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
    /// Its index, once a face has needed it.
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

    pub fn warnings(&self) -> impl Iterator<Item = Problem> {
        self.flaws.iter().map(|&(flaw, line, count)| Problem {
            line,
            cause: if count > 1 {
                format!("{flaw} ({count} times)")
            } else {
                flaw.into()
            },
        })
    }

    fn note(flaws: &mut Vec<(&'static str, usize, usize)>, flaw: &'static str, line: usize) {
        match flaws.iter_mut().find(|(known, ..)| *known == flaw) {
            Some((.., count)) => *count += 1,
            None => flaws.push((flaw, line, 1)),
        }
    }
}

impl Reader {
    fn read(&mut self, statement: &Statement) -> Result<(), Problem> {
        match statement.keyword() {
            "v" => self.position(statement)?,
            "vt" => self.geometry.uvs.push(vector(statement, 1)?.xy()),
            "vn" => self
                .geometry
                .normals
                .push(vector(statement, 3)?.normalize_or(Vec3::NAN)),
            "f" | "fo" => self.face(statement)?,
            "s" => {
                self.geometry.has_smoothing_groups = true;
                self.smoothing_group = statement
                    .rest()
                    .parse()
                    .unwrap_or((statement.rest() == "on").into());
            }
            "o" => (self.part.object, self.part_index) = (statement.rest().into(), None),
            "usemtl" => {
                (self.part.material, self.part_index) = (Some(statement.rest().into()), None)
            }
            "mtllib" => self.geometry.libraries.push(statement.rest().into()),
            _ => {}
        }
        Ok(())
    }

    fn position(&mut self, statement: &Statement) -> Result<(), Problem> {
        let Geometry {
            positions, colors, ..
        } = &mut self.geometry;
        let cause = match statement.numbers::<6>() {
            Ok(([x, y, z, red, green, blue], count @ 3..)) => {
                if count == 6 {
                    colors.resize(positions.len(), None);
                    colors.push(Some(vec3(red, green, blue)));
                }
                positions.push(vec3(x, y, z));
                return Ok(());
            }
            Ok(_) => "a vertex needs three numbers".into(),
            Err(comma @ BadNumber::Comma(_)) => return Err(statement.problem(comma.to_string())),
            Err(other) => other.to_string(),
        };
        self.unreadable
            .insert(positions.len() as u32, statement.problem(cause));
        positions.push(Vec3::ZERO);
        Ok(())
    }

    fn face(&mut self, statement: &Statement) -> Result<(), Problem> {
        let Geometry {
            positions,
            uvs,
            normals,
            corners,
            faces,
            parts,
            flaws,
            ..
        } = &mut self.geometry;
        let start = corners.len();
        for word in statement.rest().split_whitespace() {
            let mut fields = word.split('/');
            let position = fields
                .next()
                .and_then(|field| index(field, positions.len()));
            let position = position.ok_or_else(|| {
                statement.problem(format!("`{}` is not the index of a vertex", excerpt(word)))
            })?;
            // What is not an index becomes one that is out of range.
            let mut optional = |count| {
                fields
                    .next()
                    .filter(|field| !field.is_empty())
                    .map(|field| index(field, count).unwrap_or(u32::MAX))
            };
            corners.push(Corner {
                position,
                uv: optional(uvs.len()),
                normal: optional(normals.len()),
            });
        }
        if corners.len() - start < 3 {
            corners.truncate(start);
            Geometry::note(
                flaws,
                "a face with fewer than three corners is left out",
                statement.line,
            );
            return Ok(());
        }
        let part = *self.part_index.get_or_insert_with(|| {
            *self
                .part_indices
                .entry(self.part.clone())
                .or_insert_with(|| {
                    parts.push(self.part.clone());
                    parts.len() as u32 - 1
                })
        });
        faces.push(Face {
            corners: start as u32..corners.len() as u32,
            part,
            smoothing_group: self.smoothing_group,
            line: statement.line as u32,
        });
        Ok(())
    }

    /// Indices are checked last, since some files list their faces first.
    fn finish(mut self) -> Result<Geometry, Problem> {
        let Geometry {
            positions,
            uvs,
            normals,
            corners,
            faces,
            flaws,
            ..
        } = &mut self.geometry;
        for face in faces {
            let line = face.line as usize;
            for corner in &mut corners[face.corners()] {
                if corner.position as usize >= positions.len() {
                    let cause = format!(
                        "there is no vertex {}; the file has {}",
                        corner.position + 1,
                        positions.len()
                    );
                    return Err(Problem { line, cause });
                }
                if !self.unreadable.is_empty()
                    && let Some(problem) = self.unreadable.remove(&corner.position)
                {
                    return Err(problem);
                }
                if corner
                    .uv
                    .take_if(|uv| !uvs.get(*uv as usize).is_some_and(|uv| uv.is_finite()))
                    .is_some()
                {
                    Geometry::note(
                        flaws,
                        "a UV is missing or is not a number, and is ignored",
                        line,
                    );
                }
                if corner
                    .normal
                    .take_if(|normal| {
                        !normals
                            .get(*normal as usize)
                            .is_some_and(|normal| normal.is_finite())
                    })
                    .is_some()
                {
                    Geometry::note(
                        flaws,
                        "a normal is missing or has no direction, and is worked out instead",
                        line,
                    );
                }
            }
        }
        if let Some(line) = self.unreadable.values().map(|problem| problem.line).min() {
            flaws.push((
                "a vertex that no face uses cannot be read",
                line,
                self.unreadable.len(),
            ));
        }
        Ok(self.geometry)
    }
}

/// A UV or a normal; NaN if it cannot be read.
fn vector(statement: &Statement, least: usize) -> Result<Vec3, Problem> {
    match statement.numbers::<3>() {
        Ok((numbers, count)) if count >= least => Ok(numbers.into()),
        Err(comma @ BadNumber::Comma(_)) => Err(statement.problem(comma.to_string())),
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
