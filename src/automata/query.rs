//! Work whose answer can be remembered, since it depends on its input alone.

use std::any::Any;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::{Budget, Limits};

pub type AnyAnswer = Arc<dyn Any + Send + Sync>;

/// Runs queries, each with a budget of its own, or remembers their answers.
pub trait Memory {
    fn answer(&self, query: Query) -> AnyAnswer;
}

impl dyn Memory + '_ {
    /// Each `compute` has a `name` of its own. To keep an answer across edits that only move text,
    /// `input` holds no spans.
    pub fn ask<Input: Hash + Eq + Send + Sync + 'static, Answer: Send + Sync + 'static>(
        &self,
        name: &'static str,
        limits: Limits,
        input: Input,
        compute: fn(&Input, &Budget) -> Answer,
    ) -> Arc<Answer> {
        let hash = FxBuildHasher.hash_one((name, limits, &input));
        let query = Query { name, limits, hash, call: Arc::new(Call { input, compute }) };
        self.answer(query).downcast().expect("each function has a name of its own")
    }
}

/// A function with its input. The types are erased, so that one table serves every function.
#[derive(Clone)]
pub struct Query {
    pub name: &'static str,
    pub limits: Limits,
    hash: u64,
    call: Arc<dyn AnyCall>,
}

impl Query {
    pub fn run(&self, budget: &Budget) -> AnyAnswer {
        self.call.run(budget)
    }
}

impl PartialEq for Query {
    fn eq(&self, other: &Self) -> bool {
        (self.hash, self.name, self.limits) == (other.hash, other.name, other.limits)
            && self.call.has_input_of(&*other.call)
    }
}

impl Eq for Query {}

impl Hash for Query {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.hash);
    }
}

struct Call<Input, Answer> {
    input: Input,
    compute: fn(&Input, &Budget) -> Answer,
}

trait AnyCall: Any + Send + Sync {
    fn run(&self, budget: &Budget) -> AnyAnswer;
    fn has_input_of(&self, other: &dyn Any) -> bool;
}

impl<Input: Eq + Send + Sync + 'static, Answer: Send + Sync + 'static> AnyCall
    for Call<Input, Answer>
{
    fn run(&self, budget: &Budget) -> AnyAnswer {
        Arc::new((self.compute)(&self.input, budget))
    }

    fn has_input_of(&self, other: &dyn Any) -> bool {
        other.downcast_ref::<Self>().is_some_and(|other| other.input == self.input)
    }
}
