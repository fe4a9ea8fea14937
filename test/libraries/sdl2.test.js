const path = require('node:path');
const { perl2js, root } = require('../fixtures');
const { failuresOf, linesOf } = require('./programs');

const env = { SDL_VIDEODRIVER: 'dummy' };
const WINDOW = String.raw`
  use SDL2;
  use Peta::FFI qw(dlopen call);
  SDL2::init(SDL2::INIT_VIDEO) == 0 or die SDL2::get_error();
  my $sdl = dlopen("libSDL2-2.0.so.0");
  my $window = SDL2::create_window("Test", 4, 2, SDL2::WINDOW_RESIZABLE);
  my $renderer = SDL2::create_renderer($window, SDL2::RENDERER_SOFTWARE);
  my $texture = SDL2::create_texture($renderer, 4, 2);
  sub show_pixels {
    call($sdl, "SDL_RenderReadPixels", "(PPiPi)i", $renderer, undef, 0x16362004, my $pixels = "\0" x 32, 16) == 0 or die SDL2::get_error();
    say join " ", map sprintf("%x", $_ & 0xffffff), unpack "L*", $pixels;
  }
`;

test('what is drawn can be read back', async () => {
  expect(await linesOf(`${WINDOW}
    SDL2::set_draw_color($renderer, 0, 0, 255, 255);
    SDL2::render_clear($renderer);
    SDL2::set_draw_color($renderer, 255, 128, 0);
    SDL2::fill_rect($renderer, 1, 1, 2, 1);
    show_pixels();
    SDL2::update_texture($texture, pack("L*", map 0xff000000 + $_, 1 .. 10), 20);
    SDL2::render_copy($renderer, $texture);
    show_pixels();
    SDL2::update_frame($texture, [map 0xff000000 + 256 * $_, 1 .. 8]);
    SDL2::render_copy($renderer, $texture);
    SDL2::render_present($renderer);
    show_pixels();
    SDL2::render_mandelbrot_frame($renderer, $texture, 4, 2, 0, 0, 12, 50);
    show_pixels();
    SDL2::destroy_texture($texture);
    SDL2::destroy_renderer($renderer);
    SDL2::destroy_window($window);
    SDL2::quit();
  `, env)).toEqual(['ff ff ff ff ff ff8000 ff8000 ff', '1 2 3 4 6 7 8 9', '100 200 300 400 500 600 700 800', '9054d 9054d 9054d 9054d 9054d 9054d 0 9054d']);
});

test('events, time and the version', async () => {
  expect(await linesOf(`${WINDOW}
    1 while SDL2::poll_event();
    call($sdl, "SDL_PushEvent", "(P)i", pack "L x52", $_) for SDL2::KEYDOWN, SDL2::KEYUP, SDL2::QUIT;
    say join " ", map SDL2::poll_event(), 1 .. 4;
    my $before = SDL2::get_ticks();
    SDL2::delay(20);
    say SDL2::get_ticks() > $before;
    say SDL2::version();
  `, env)).toEqual(['768 769 256 0', '1', expect.stringMatching(/^2\.\d+\.\d+$/)]);
});

test('bad handles and short pixel data are Perl errors', async () => {
  const gone = (kind) => expect.stringMatching(new RegExp(`^SDL2: '\\d+' is not a ${kind}, or it has been destroyed$`));
  expect(await linesOf(`${WINDOW} say SDL2::create_texture($renderer, 0, 0), " ", SDL2::get_error() ne "";${failuresOf(
    'SDL2::update_texture($texture, "abc", 16)',
    'SDL2::update_texture($texture, "a" x 32, -16)',
    'SDL2::update_frame($texture, [1])',
    'SDL2::fill_rect($renderer, 1)',
    'SDL2::render_clear($window)',
    'SDL2::destroy_renderer($renderer); SDL2::update_frame($texture, [1 .. 8])',
    'SDL2::quit(); SDL2::create_renderer($window)',
  )}`, env)).toEqual([
    '0 1',
    'SDL2: a texture of 4x2 needs 32 bytes of pixels, not 3',
    'SDL2: a pitch of -16 is too small for a texture 4 pixels wide',
    'SDL2: a texture of 4x2 needs 32 bytes of pixels, not 4',
    'Usage: SDL2::fill_rect(renderer, x, y, width, height)',
    gone('renderer'), gone('texture'), gone('window'),
  ]);
});

test('the example viewer runs', async () => {
  expect(await perl2js(['run', path.join(root, 'examples', 'mandelbrot-viewer.pl'), '2'], { env })).toEqual({ stdout: 'Frames shown: 2\n', stderr: '', status: 0 });
});
