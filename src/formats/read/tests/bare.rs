//! The formats that hold one automaton.

use super::{load, means, refuses};
use crate::formats::Format::{Ads, Fsm, Gen, Json};

pub const TOKENS: &str = r#"<Generator> "press" % a comment
<Alphabet> "go" +C+ "a&lt;b" +o+ café +Ca+ stuck 0x03 </Alphabet>
<States> idle "3" <Consecutive> 3 4 </Consecutive> </States>
<TransRel> idle go "3"  2 "a&lt;b" 3  3 café 4 </TransRel>
<InitStates> 1 </InitStates>
<MarkedStates> idle <Consecutive> 3 4 </Consecutive> </MarkedStates>
</Generator>
"#;

pub const XML: &str = r#"<?xml version="1.0"?> <!DOCTYPE Generator SYSTEM "any.dtd"> <!-- > -->
<Generator name="press" ftype="System">
<Alphabet>
<Event name="go"><Controllable/></Event>
<Event name="a&lt;b"><Observable value="false"/></Event>
<Event name="café"><Controllable/><LowLevel/></Event>
<Event name="stuck"><Flags value="0x3"/></Event>
</Alphabet>
<StateSet>
<State id="1" name="idle"><Initial/><Marked/></State> <State id="2" name="3"/>
<State id="3"><Marked/></State> <State id="4"><Marked/></State>
</StateSet>
<TransitionRelation>
<Transition x1="1" event="go" x2="2"/> <Transition x1="2" event="a&lt;b" x2="3"/>
<Transition x1="3" event="café" x2="4"/>
</TransitionRelation>
</Generator>
"#;

pub const FSM: &str =
    "2\n\nmüde\t0\t2\ngo\tbusy\tc\to\nslip\tmüde\tuc\tuo\n\nbusy 1 1\nback müde\n";

pub const ADS: &str = "# made up\nM\n\nState size (State set will be (0,1....,size-1)):\n# size\n2\n\n\
    Marker states:\n1\n\nVocal states:\n\nTransitions:\n0 11 1 # go\n1 010 0\n";

pub const JSON: &str = r#"{"version": 1, "name": "Tür", "states": 2, "initial": 1, "marked": [0],
"events": [{"name": "é", "controllable": true, "observable": false}, {"name": "\u0062"}],
"transitions": [[1, "é", 0]]}
"#;

#[test]
fn both_styles_of_generator_mean_the_same() {
    let expected = "event go, stuck: controllable, high; event café: controllable;
        event `a<b`: unobservable, high;
        plant m { initial idle; marked idle, `#3`, `4`; alphabet stuck;
          state idle { go -> `3`; } state `3` { `a<b` -> `#3`; } state `#3` { café -> `4`; } state `4`; }";
    means(Gen, TOKENS, expected, &[]);
    means(Gen, XML, expected, &[]);
}

#[test]
fn a_generator_marks_nothing_by_default_and_may_leave_out_its_sets() {
    let expected = "event a; plant m { initial `1`; marked; state `1` { a -> x; } state x; }";
    means(Gen, "<Generator name='g'> <T> 1 a x </T> <I> 1 </I> </Generator>", expected, &[]);
}

#[test]
fn explicit_indices_name_the_same_states() {
    let text = "<Generator> <States> x#7 y#2 </States> <T> 7 a 2 </T> <I> x </I> <M> 7 y </M> </Generator>";
    means(Gen, text, "event a; plant m { initial x; state x { a -> y; } state y; }", &[]);
}

#[test]
fn a_generator_without_flags_leaves_them_to_other_files() {
    let (document, _) = load(Gen, "<Generator> <A> a </A> <T/> </Generator>", &[]);
    let event = &document.events[0];
    assert_eq!((event.controllable, event.observable, event.high), (None, None, None));
}

#[test]
fn early_releases_list_the_attributes_last() {
    let text = "<cGenerator> <Generator> <T> 1 a 1 1 b 1 </T> <I> 1 </I> <M> 1 </M> </Generator>
        <EventAttributes> <Controllable> a </Controllable> </EventAttributes>
        <Observable> a </Observable> <Notes/> </cGenerator>";
    let expected = "event a: controllable; event b: unobservable;
        plant m { initial `1`; state `1` { a, b -> `1`; } }";
    means(Gen, text, expected, &["set aside: the section `<Notes>`"]);
}

#[test]
fn generators_that_are_refused() {
    let refused = |inside: &str, reason, place| {
        refuses(Gen, &format!("<Generator> g {inside} </Generator>"), reason, place);
    };
    refused("<S> 1 2 </S> <I> 1 2 </I>", "second initial state", "2 </I>");
    refused("<S> 1 </S> <M> x </M>", "not among", "x");
    refused("<S> x x </S>", "two states", "x </S>");
    refused("<S> <Consecutive> 1 4000000000 </Consecutive> </S>", "more than 2000000", "<Cons");
    refused("<S> <Consecutive> 5 1 </Consecutive> </S>", "range", "<Cons");
    refused("<T> 1 a 2 <Timing> <Guard/> </Timing> </T>", "time", "<Timing>");
    refused("<S> 1 <Colors> red </Colors> </S>", "coloured", "<Colors>");
    refused("<T> 1 a </T>", "expected a state", "</T>");
    refused("<A> \"a </A>", "never closed", "\"a");
    refuses(Gen, "<Generator/> <Generator />", "more than one", "<Generator />");
    refuses(Gen, "", "expected `<Generator>`", "");
}

#[test]
fn the_first_state_of_an_fsm_file_is_initial() {
    let expected = "event go, back: controllable; event slip: unobservable;
        plant m { initial müde; marked busy;
          state müde { go -> busy; slip -> müde; } state busy { back -> müde; } }";
    means(Fsm, FSM, expected, &[]);
}

#[test]
fn sloppy_fsm_files_are_read_with_warnings() {
    let text = "5\nx y\t1\t1\na\tx y\tc\t0\nEVENTS\na uc o\nb c uo";
    let expected = "event b: controllable, unobservable; event a;
        plant m { initial `x y`; alphabet b; state `x y` { a -> `x y`; } }";
    means(Fsm, text, expected, &["the file announces 5", "the digit `0`", "`a` is both"]);
}

#[test]
fn fsm_files_that_are_refused() {
    refuses(Fsm, "1\nx 0 1\na x c o 0.5", "probability", "0.5");
    refuses(Fsm, "1\nx 0 1\nEMPTY_TRACE x", "without an event", "EMPTY");
    refuses(Fsm, "1\nx 0 1\na y c o", "no state `y`", "y");
    refuses(Fsm, "2\nx 0 2\na y c o\ny 0 0", "`c` or `uc`", "0");
    refuses(Fsm, "1\nx 0 4000000000\n", "end of the file", "\n");
    refuses(Fsm, "2\nx 0 0\nx 1 0", "twice", "x 1");
}

#[test]
fn odd_tct_events_are_controllable() {
    let expected = |marked| {
        format!(
            "event `11`: controllable; event `10`; plant m {{ initial `0`; {marked}
              state `0` {{ `11` -> `1`; }} state `1` {{ `10` -> `0`; }} }}"
        )
    };
    means(Ads, ADS, &expected("marked `1`;"), &[]);
    means(Ads, &ADS.replace("states:\n1", "states:\n"), &expected("marked;"), &[]);
    let vocal =
        ADS.replace("states:\n1", "states:\n*").replace("Vocal states:", "Vocal states:\n1 10");
    means(Ads, &vocal, &expected(""), &["set aside: the vocal outputs"]);
}

#[test]
fn tct_files_that_are_refused() {
    refuses(Ads, &ADS.replace("0 11 1", "0 11 2"), "no state 2", "2 #");
    refuses(Ads, &ADS.replace("\n2\n", "\n999999999\n"), "more than", "999");
    refuses(Ads, "M\nState size:\n1\n", "`Transitions:`", "\n");
    refuses(Ads, "M\nMarker states:\n0", "`State size:` is missing", "Marker");
}

#[test]
fn json_keeps_its_name_and_initial_state() {
    let expected = "event é: controllable, unobservable; event b;
        plant Tür { initial `1`; marked `0`; alphabet b; state `0`; state `1` { é -> `0`; } }";
    means(Json, JSON, expected, &[]);
}

#[test]
fn json_files_that_are_refused() {
    refuses(Json, &JSON.replace("\"version\": 1", "\"version\": 2"), "version 2", "\"version");
    refuses(Json, &JSON.replace("[1, \"é\"", "[1, \"c\""), "not among", "c\", 0");
    refuses(Json, &JSON.replace("[0]", "[2]"), "no state 2", "\"marked");
    refuses(Json, &JSON.replace("observable", "visible"), "unknown field", "\": false");
    refuses(
        Json,
        &JSON.replace("\"states\": 2", "\"states\": 4000000000"),
        "more than",
        "\"states",
    );
    refuses(Json, &"[".repeat(100_000), "expected", "[");
}
