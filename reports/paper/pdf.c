/* A paper as A4 pages. It is laid out twice, the first time only to count the pages. Everything is a row of boxes of
 * text on a common leading, so a row too tall for any page can break between its lines. */
#include "reports/paper/model.h"

#include <cairo-pdf.h>
#include <math.h>

#define PAGE_WIDTH 595.276
#define PAGE_HEIGHT 841.89
#define BODY_SIZE 8.5
#define SMALL_SIZE 7.5
#define LEADING 1.4
#define HAIRLINE 0.5
#define CELL_PADDING 1.7

enum { LEFT = 42, TOP = 44, BOTTOM = 788, FOOTER = 808, NOTICE_TOP = 18, NOTICE_HEIGHT = 16, GAP = 8, INSET = 5 };
enum { TITLE_SIZE = 19, SUBTITLE_SIZE = 10, VERDICT_SIZE = 17, HEADING_SIZE = 11, TILE_SIZE = 15 };
enum { HEADING_HEIGHT = 26, CAPTION_HEIGHT = 16, SIGNING_HEIGHT = 42, LEAST_AFTER_HEADING = 60, VERDICT_WIDTH = 150 };
enum { FACTS_ACROSS = 4, TILES_ACROSS = 6, SIGNATURES_ACROSS = 4, PAGE_NUMBER_WIDTH = 90, LONGEST_WHOLE_ROW = 300 };

struct press {
    struct paper *paper;
    cairo_t *cr;
    double y;
    int page, pages;
    const struct block *table; /* whose header a new page repeats */
};

struct page_box {
    const char *text;
    double x; /* of its left edge, from the margin */
    struct paper_style style;
    enum paper_tone tone;
};

static void table_header(struct press *press, const struct block *table);

static void fill(struct press *press, double x, double y, double width, double height)
{
    cairo_rectangle(press->cr, LEFT + x, y, width, height);
    cairo_fill(press->cr);
}

static void rule(struct press *press, double y)
{
    paper_wash(press->cr, PAPER_MUTED);
    fill(press, 0, y - HAIRLINE, PAPER_WIDTH, HAIRLINE);
}

static void begin_page(struct press *press)
{
    press->page++;
    press->y = TOP;
    if (!press->paper->simulated)
        return;
    paper_wash(press->cr, PAPER_WARN);
    fill(press, 0, NOTICE_TOP, PAPER_WIDTH, NOTICE_HEIGHT);
    paper_ink(press->cr, PAPER_WARN);
    paper_text(press->cr, PAGE_WIDTH / 2, NOTICE_TOP + NOTICE_HEIGHT / 2.0,
               (struct paper_style){ BODY_SIZE, PAPER_CENTRE, true },
               paper_word(press->paper, "paper.simulated_notice"));
}

static void end_page(struct press *press)
{
    struct paper *paper = press->paper;
    rule(press, FOOTER - GAP);
    paper_ink(press->cr, PAPER_MUTED);
    paper_text(press->cr, LEFT, FOOTER, (struct paper_style){ .width = PAPER_WIDTH - PAGE_NUMBER_WIDTH },
               paper_format(paper, "%s%s%s", paper->title, *paper->subtitle ? " · " : "", paper->subtitle));
    paper_text(press->cr, LEFT + PAPER_WIDTH, FOOTER, (struct paper_style){ .align = PAPER_RIGHT },
               paper_say(paper, "paper.page_n_of_m", VALUES(press->page, press->pages)));
    cairo_show_page(press->cr);
}

static void need(struct press *press, double height)
{
    if (press->y + height <= BOTTOM || press->y <= TOP)
        return;
    end_page(press);
    begin_page(press);
    if (press->table)
        table_header(press, press->table);
}

static double height_of(struct press *press, const struct page_box *box)
{
    PangoLayout *layout = type_set(press->paper, box->style, box->text);
    int lines = pango_layout_get_line_count(layout);
    g_object_unref(layout);
    return lines * box->style.size * LEADING;
}

static void show_line(struct press *press, const struct page_box *box, PangoLayout *layout, int line, double top)
{
    double x = LEFT + box->x + box->style.width * box->style.align / PAPER_RIGHT;
    paper_ink(press->cr, box->tone);
    type_show(press->cr, layout, line, x, top + box->style.size * LEADING / 2, box->style);
}

/* Draws a box where there is known to be room, and returns its foot. */
static double place(struct press *press, const struct page_box *box, double top)
{
    PangoLayout *layout = type_set(press->paper, box->style, box->text);
    for (int line = 0; line < pango_layout_get_line_count(layout); line++) {
        show_line(press, box, layout, line, top);
        top += box->style.size * LEADING;
    }
    g_object_unref(layout);
    return top;
}

/* Draws boxes of one size side by side, moving down and turning pages. */
static void flow(struct press *press, const struct page_box *boxes, size_t count, double padding)
{
    PangoLayout *layouts[PAPER_MAX_COLUMNS];
    double leading = boxes[0].style.size * LEADING;
    int lines = 0;
    for (size_t i = 0; i < count; i++) {
        layouts[i] = type_set(press->paper, boxes[i].style, boxes[i].text);
        lines = MAX(lines, pango_layout_get_line_count(layouts[i]));
    }
    need(press, (lines * leading > LONGEST_WHOLE_ROW ? leading : lines * leading) + 2 * padding);
    press->y += padding;
    for (int line = 0; line < lines; line++) {
        need(press, leading);
        for (size_t i = 0; i < count; i++)
            show_line(press, &boxes[i], layouts[i], line, press->y);
        press->y += leading;
    }
    press->y += padding;
    for (size_t i = 0; i < count; i++)
        g_object_unref(layouts[i]);
}

static void draw_title(struct press *press, const struct block *block)
{
    const struct item *item = block->items;
    flow(press, &(struct page_box){ item->text, 0, { TITLE_SIZE, .bold = true, .width = PAPER_WIDTH }, item->tone }, 1,
         0);
    flow(press, &(struct page_box){ item->label, 0, { SUBTITLE_SIZE, .width = PAPER_WIDTH }, PAPER_MUTED }, 1, 0);
    press->y += GAP;
}

static void draw_banner(struct press *press, const struct block *block)
{
    const struct item *item = block->items;
    struct page_box word = { item->text, 2 * GAP, { VERDICT_SIZE, .bold = true, .width = VERDICT_WIDTH }, item->tone };
    PangoLayout *layout = type_set(press->paper, word.style, word.text);
    int word_width;
    pango_layout_get_pixel_size(layout, &word_width, NULL);
    g_object_unref(layout);
    double x = word_width + 4 * GAP;
    struct page_box reason = { item->label, x, { SUBTITLE_SIZE, .width = PAPER_WIDTH - x - GAP } };
    double word_height = height_of(press, &word), reason_height = height_of(press, &reason);
    bool inside = reason_height <= LONGEST_WHOLE_ROW;
    double height = fmax(word_height, inside ? reason_height : 0) + 2 * GAP;
    need(press, height);
    paper_wash(press->cr, item->tone == PAPER_MUTED ? PAPER_PLAIN : item->tone);
    fill(press, 0, press->y, PAPER_WIDTH, height);
    paper_ink(press->cr, item->tone);
    fill(press, 0, press->y, INSET, height);
    place(press, &word, press->y + (height - word_height) / 2);
    if (inside)
        place(press, &reason, press->y + (height - reason_height) / 2);
    press->y += height + GAP;
    if (!inside)
        flow(press, &(struct page_box){ item->label, 0, { SUBTITLE_SIZE, .width = PAPER_WIDTH } }, 1, INSET);
}

static double figures_height(const struct block *block)
{
    return CAPTION_HEIGHT + fmax(block->items[0].height, block->items[block->count - 1].height);
}

static void draw_heading(struct press *press, const struct block *block)
{
    const struct block *next = block + 1;
    bool figures = next < press->paper->blocks + press->paper->count && next->kind == BLOCK_FIGURES;
    need(press, HEADING_HEIGHT + (figures ? figures_height(next) : LEAST_AFTER_HEADING));
    struct page_box box = { block->items->text, 0, { HEADING_SIZE, .bold = true, .width = PAPER_WIDTH }, PAPER_ACCENT };
    press->y += INSET;
    flow(press, &box, 1, 0);
    press->y++;
    fill(press, 0, press->y, PAPER_WIDTH, HAIRLINE);
    press->y += INSET - 1;
}

static void draw_paragraph(struct press *press, const struct block *block)
{
    flow(press, &(struct page_box){ block->items->text, 0, { BODY_SIZE, .width = PAPER_WIDTH }, block->items->tone }, 1,
         0);
    press->y += INSET;
}

/* Tiles, facts and signatures are each one box above another, in a grid. */
static const struct table_grid {
    size_t across;
    bool stretched, label_first, shaded;
    double size, room_above;
} grids[BLOCK_COUNT] = {
    [BLOCK_TILES] = { TILES_ACROSS, .stretched = true, .shaded = true, .size = TILE_SIZE },
    [BLOCK_FACTS] = { FACTS_ACROSS, .label_first = true, .size = BODY_SIZE },
    [BLOCK_SIGNATURES] = { SIGNATURES_ACROSS, .stretched = true, .size = BODY_SIZE, .room_above = SIGNING_HEIGHT },
};

static void grid_row(struct press *press, const struct table_grid *grid, const struct item *items, size_t count,
                     double pitch)
{
    struct page_box boxes[2][PAPER_MAX_COLUMNS];
    double inset = grid->shaded ? INSET : 0, width = pitch - GAP, height = 0;
    for (size_t i = 0; i < count; i++) {
        double x = (double)i * pitch + inset;
        struct paper_style style = { grid->size, grid->shaded ? PAPER_CENTRE : PAPER_LEFT, grid->shaded,
                                     width - 2 * inset };
        boxes[grid->label_first][i] = (struct page_box){ items[i].text, x, style, items[i].tone };
        style.size = SMALL_SIZE;
        style.bold = false;
        boxes[!grid->label_first][i] = (struct page_box){ items[i].label, x, style, PAPER_MUTED };
        height = fmax(height, height_of(press, &boxes[0][i]) + height_of(press, &boxes[1][i]) + 2 * inset);
    }
    if (height > LONGEST_WHOLE_ROW) {
        flow(press, boxes[0], count, 0);
        flow(press, boxes[1], count, CELL_PADDING);
        return;
    }
    need(press, grid->room_above + height);
    press->y += grid->room_above;
    for (size_t i = 0; i < count; i++) {
        if (grid->shaded) {
            paper_wash(press->cr, PAPER_PLAIN);
            fill(press, (double)i * pitch, press->y, width, height);
        } else if (grid->room_above > 0) {
            paper_ink(press->cr, PAPER_PLAIN);
            fill(press, (double)i * pitch, press->y - CELL_PADDING, width - GAP, HAIRLINE);
        }
        place(press, &boxes[1][i], place(press, &boxes[0][i], press->y + inset));
    }
    press->y += height + (grid->shaded ? GAP : INSET);
}

static void draw_grid(struct press *press, const struct block *block)
{
    const struct table_grid *grid = &grids[block->kind];
    size_t across = grid->stretched ? MIN(grid->across, block->count) : grid->across;
    for (size_t i = 0; i < block->count; i += across)
        grid_row(press, grid, block->items + i, MIN(across, block->count - i), (PAPER_WIDTH + GAP) / (double)across);
}

static void row_boxes(const struct block *table, size_t first, struct page_box *boxes)
{
    bool header = table->headed && first == 0;
    double x = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        const struct item *cell = block_cell(table, first + i);
        double width = table->columns[i].weight * PAPER_WIDTH;
        bool bold = header || (cell->tone != PAPER_PLAIN && cell->tone != PAPER_MUTED);
        struct paper_style style = { header ? SMALL_SIZE : BODY_SIZE, table->columns[i].align, bold, width - GAP };
        boxes[i] = (struct page_box){ cell->text, x + GAP / 2.0, style, cell->tone };
        x += width;
    }
}

static void table_header(struct press *press, const struct block *table)
{
    struct page_box boxes[PAPER_MAX_COLUMNS];
    double height = 0;
    row_boxes(table, 0, boxes);
    for (size_t i = 0; i < table->column_count; i++)
        height = fmax(height, height_of(press, &boxes[i]) + 2 * CELL_PADDING);
    paper_wash(press->cr, PAPER_PLAIN);
    fill(press, 0, press->y, PAPER_WIDTH, height);
    for (size_t i = 0; i < table->column_count; i++)
        place(press, &boxes[i], press->y + CELL_PADDING);
    press->y += height;
}

static void draw_table(struct press *press, const struct block *table)
{
    if (table->headed) {
        need(press, LEAST_AFTER_HEADING - GAP);
        table_header(press, table);
        press->table = table;
    }
    for (size_t i = table->headed ? table->column_count : 0; i < table->count; i += table->column_count) {
        struct page_box boxes[PAPER_MAX_COLUMNS] = { 0 };
        row_boxes(table, i, boxes);
        flow(press, boxes, table->column_count, CELL_PADDING);
        rule(press, press->y);
    }
    press->table = NULL;
    press->y += GAP;
}

static void draw_figures(struct press *press, const struct block *block)
{
    cairo_t *cr = press->cr;
    need(press, figures_height(block));
    for (size_t i = 0; i < block->count; i++) {
        const struct item *item = &block->items[i];
        double x = LEFT + (i ? PAPER_WIDTH - PAPER_HALF_WIDTH : 0);
        struct paper_style style = { .bold = true, .width = item->half ? PAPER_HALF_WIDTH : PAPER_WIDTH };
        paper_ink(cr, PAPER_MUTED);
        paper_text(cr, x, press->y + CAPTION_HEIGHT / 2.0, style, item->text);
        cairo_save(cr);
        cairo_translate(cr, x, press->y + CAPTION_HEIGHT);
        if (cairo_surface_get_type(item->picture) == CAIRO_SURFACE_TYPE_IMAGE) {
            double scale = item->width / cairo_image_surface_get_width(item->picture);
            cairo_scale(cr, scale, scale);
        }
        cairo_set_source_surface(cr, item->picture, 0, 0);
        cairo_paint(cr);
        cairo_restore(cr);
    }
    press->y += figures_height(block) + GAP;
}

static void (*const drawers[BLOCK_COUNT])(struct press *, const struct block *) = {
    [BLOCK_TITLE] = draw_title,         [BLOCK_BANNER] = draw_banner, [BLOCK_HEADING] = draw_heading,
    [BLOCK_PARAGRAPH] = draw_paragraph, [BLOCK_TILES] = draw_grid,    [BLOCK_FACTS] = draw_grid,
    [BLOCK_SIGNATURES] = draw_grid,     [BLOCK_TABLE] = draw_table,   [BLOCK_FIGURES] = draw_figures,
};

/* Returns the number of pages. */
static int print(struct paper *paper, cairo_surface_t *surface, int pages, cairo_status_t *status)
{
    struct press press = { .paper = paper, .cr = cairo_create(surface), .pages = pages };
    type_attach(paper, press.cr);
    begin_page(&press);
    for (size_t i = 0; i < paper->count; i++)
        drawers[paper->blocks[i].kind](&press, &paper->blocks[i]);
    end_page(&press);
    *status = cairo_status(press.cr);
    cairo_destroy(press.cr);
    cairo_surface_finish(surface);
    if (*status == CAIRO_STATUS_SUCCESS)
        *status = cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    return press.page;
}

int paper_count_pages(struct paper *paper)
{
    cairo_status_t status;
    return print(paper, cairo_image_surface_create(CAIRO_FORMAT_A8, 0, 0), 0, &status);
}

bool paper_pdf(struct paper *paper, struct buffer *out, struct error *error)
{
    cairo_status_t status;
    int pages = paper_count_pages(paper);
    if (!type_complete(paper, error))
        return false;
    cairo_surface_t *surface = cairo_pdf_surface_create_for_stream(paper_collect, out, PAGE_WIDTH, PAGE_HEIGHT);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_TITLE, paper->title);
    cairo_pdf_surface_set_metadata(surface, CAIRO_PDF_METADATA_CREATOR, "lcdstation " LCDSTATION_VERSION);
    print(paper, surface, pages, &status);
    return status == CAIRO_STATUS_SUCCESS ||
           error_set(error, ERROR_STATION, "cannot draw the PDF: %s", cairo_status_to_string(status));
}
