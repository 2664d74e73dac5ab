"""Draws photographs of a green 128x32 panel that shows a checkerboard."""
import io

from PIL import Image, ImageDraw

MODULE = "ks0108-128x32"
WIDTH, HEIGHT, PITCH, MARGIN = 128, 32, 6, 60
RIGHT, BOTTOM = MARGIN + WIDTH * PITCH, MARGIN + HEIGHT * PITCH
CORNERS = [MARGIN, MARGIN, RIGHT, MARGIN, RIGHT, BOTTOM, MARGIN, BOTTOM]
GLASS, INK = (130, 220, 20), (40, 66, 20)
EXIF_ORIENTATION, TURN_RIGHT = 0x112, 6


def checkerboard(x, y):
    return (x + y) % 2 == 0


def panel(is_on=checkerboard, gap=1):
    image = Image.new("RGB", (RIGHT + MARGIN, BOTTOM + MARGIN), GLASS)
    pen = ImageDraw.Draw(image)
    for y in range(HEIGHT):
        for x in range(WIDTH):
            left, top = MARGIN + x * PITCH, MARGIN + y * PITCH
            if is_on(x, y):
                pen.rectangle((left, top, left + PITCH - 1 - gap, top + PITCH - 1 - gap), INK)
    return image


def encoded(image, kind="PNG", **options):
    file = io.BytesIO()
    image.save(file, kind, **options)
    return file.getvalue()


def as_a_phone_saves(image):
    """A JPEG that lies on its side, with the EXIF that turns it back."""
    exif = Image.Exif()
    exif[EXIF_ORIENTATION] = TURN_RIGHT
    return encoded(image.transpose(Image.Transpose.ROTATE_90), "JPEG", quality=92, exif=exif)
