//! Plays the mixer through a PulseAudio or PipeWire server, by speaking to its socket. So the game builds on
//! Linux with no sound library or header.

use std::convert::Infallible;
use std::error::Error;
use std::io::{BufReader, Read};
use std::os::unix::net::UnixStream;

use bevy::prelude::*;
use pulseaudio::protocol::{self, Command, stream};

use super::clips::SAMPLES_PER_SECOND;
use super::mixer::Speakers;

const FRAME_BYTES: u32 = size_of::<[f32; 2]>() as u32;
/// The server buffers this much, which is enough to last while a software renderer has every core.
const LATENCY_MILLIS: u32 = 80;

pub fn plugin(app: &mut App) {
    let speakers = app.world().resource::<Speakers>().clone();
    // The server sets the pace, so this blocks for ever and has no place on a task pool.
    std::thread::spawn(move || {
        let Err(cause) = serve(&speakers);
        speakers.lock().problem = Some(cause.to_string());
    });
}

fn serve(speakers: &Speakers) -> Result<Infallible, Box<dyn Error>> {
    const ABSENT: &str = "no PulseAudio or PipeWire server is running";
    let path = pulseaudio::socket_path_from_env().ok_or(ABSENT)?;
    let mut server = BufReader::new(UnixStream::connect(path).map_err(|_| ABSENT)?);
    let cookie = pulseaudio::cookie_path_from_env().and_then(|path| std::fs::read(path).ok());
    let (version, cookie) = (protocol::MAX_VERSION, cookie.unwrap_or(vec![0; 256]));
    let login =
        protocol::AuthParams { version, supports_shm: false, supports_memfd: false, cookie };
    let reply: protocol::AuthReply = ask(&mut server, Command::Auth(login), version)?;
    let version = version.min(reply.version);

    let mut props = protocol::Props::new();
    props.set(protocol::Prop::ApplicationName, c"Backburn");
    props.set(protocol::Prop::MediaName, c"Game");
    let _: protocol::SetClientNameReply =
        ask(&mut server, Command::SetClientName(props.clone()), version)?;
    let format = protocol::SampleFormat::Float32Le;
    let target_length = SAMPLES_PER_SECOND * LATENCY_MILLIS / 1000 * FRAME_BYTES;
    let wanted = protocol::PlaybackStreamParams {
        sample_spec: protocol::SampleSpec { format, channels: 2, sample_rate: SAMPLES_PER_SECOND },
        channel_map: protocol::ChannelMap::stereo(),
        buffer_attr: stream::BufferAttr { target_length, ..default() },
        // Relative, or a server with flat volumes would turn the whole device up to match.
        cvolume: Some(protocol::ChannelVolume::norm(2)),
        flags: stream::StreamFlags { adjust_latency: true, relative_volume: true, ..default() },
        props,
        ..default()
    };
    let stream: protocol::CreatePlaybackStreamReply =
        ask(&mut server, Command::CreatePlaybackStream(wanted), version)?;

    let mut owed = stream.requested_bytes;
    loop {
        // However much is asked for, the mixer is held only for a moment.
        while owed >= FRAME_BYTES {
            let mut frames = vec![[0.0; 2]; (owed.min(target_length) / FRAME_BYTES) as usize];
            speakers.lock().mix(&mut frames);
            let bytes: Vec<u8> =
                frames.as_flattened().iter().flat_map(|sample| sample.to_le_bytes()).collect();
            protocol::write_memblock(server.get_mut(), stream.channel, &bytes, 0)?;
            owed -= bytes.len() as u32;
        }
        match next_command(&mut server, version).map_err(|_| "the sound server has gone")? {
            Some(Command::Request(request)) => owed = owed.saturating_add(request.length),
            Some(Command::PlaybackStreamKilled(_)) => {
                return Err("the sound server closed the stream".into());
            }
            _ => {}
        }
    }
}

fn ask<Reply: protocol::CommandReply>(
    server: &mut BufReader<UnixStream>,
    command: Command,
    version: u16,
) -> Result<Reply, String> {
    let sent = protocol::write_command_message(server.get_mut(), 0, command, version);
    let reply = sent.and_then(|()| protocol::read_reply_message(server, version));
    reply.map(|(_, reply)| reply).map_err(|error| format!("the sound server refused: {error}"))
}

/// Each message is read whole, so one that is not understood is skipped.
fn next_command(
    server: &mut BufReader<UnixStream>,
    version: u16,
) -> Result<Option<Command>, Box<dyn Error>> {
    let (length, mut message) = (protocol::read_descriptor(server)?.length, Vec::new());
    server.take(length.into()).read_to_end(&mut message)?;
    Ok(Command::read_tag_prefixed(&mut message.as_slice(), version)
        .ok()
        .map(|(_, command)| command))
}
