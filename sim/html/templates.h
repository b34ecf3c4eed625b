/* The pages as C strings, which embed.sh makes when the program is built. */
#ifndef SIM_HTML_TEMPLATES_H
#define SIM_HTML_TEMPLATES_H

/* Stands once in each template, where the JSON goes. */
#define HTML_DATA_MARK "@DATA@"

extern const unsigned char html_chart_template[];
extern const unsigned char html_player_template[];

#endif
